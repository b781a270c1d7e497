import type { Block, Node } from "./nodes.ts";
import type { Expression, Pattern, Variable } from "./values.ts";

/** A copy of `node` with each child replaced, the codec of a bijection included. */
export function mapChildren(node: Node, change: (child: Node) => Node): Node {
  switch (node.kind) {
    case "block":
      return {
        ...node,
        items: node.items.map((item) => ({ ...item, node: change(item.node) })),
        ...(node.anyOrder?.separator && { anyOrder: { separator: change(node.anyOrder.separator) } }),
      };
    case "choice":
      return { ...node, alternatives: node.alternatives.map((alternative) => change(alternative)) };
    case "match":
      return { ...node, arms: node.arms.map((arm) => ({ ...arm, body: change(arm.body) })) };
    case "repeat":
      return {
        ...node,
        item: change(node.item),
        ...(node.separator && { separator: change(node.separator) }),
        ...(node.stop && { stop: change(node.stop) }),
      };
    case "chain":
      return {
        ...node,
        operand: change(node.operand),
        operator: change(node.operator),
        ...(node.link && { link: change(node.link) }),
      };
    case "via": {
      const body = change(node.body);
      if (node.bijection.kind !== "codec") return { ...node, body };
      return { ...node, body, bijection: { ...node.bijection, node: change(node.bijection.node) } };
    }
    default:
      return "body" in node && node.body ? { ...node, body: change(node.body) } : { ...node };
  }
}

/** The children that read from the same input as `node`. */
export function partsOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case "block": {
      const items = node.items.map((item) => item.node);
      return node.anyOrder?.separator ? [...items, node.anyOrder.separator] : items;
    }
    case "choice":
      return node.alternatives;
    case "match":
      return node.arms.map((arm) => arm.body);
    case "repeat":
      return [node.item, node.separator, node.stop].filter((part) => part !== undefined);
    case "chain":
      return [node.operand, node.operator];
    default:
      return "body" in node && node.body ? [node.body] : [];
  }
}

/** Whether a block is no more than its items, one after another, so that it may be looked through. */
export function isPlainBlock({ label, anyOrder, layout, items }: Block): boolean {
  return label === undefined && !anyOrder && !layout && !items.some((item) => item.trailer);
}

export function childrenOf(node: Node): readonly Node[] {
  if (node.kind === "chain" && node.link) return [...partsOf(node), node.link];
  return node.kind === "via" && node.bijection.kind === "codec"
    ? [node.body, node.bijection.node]
    : partsOf(node);
}

/** `node` and all below it, parents first. Calls are not followed. */
export function descendantsOf(node: Node, found: Node[] = []): Node[] {
  found.push(node);
  for (const child of childrenOf(node)) descendantsOf(child, found);
  return found;
}

/** The expressions that `node` itself holds. */
export function expressionsOf(node: Node): readonly Expression[] {
  switch (node.kind) {
    case "bits":
      return [node.width];
    case "element":
      return node.key ? [node.key] : [];
    case "padding":
    case "window":
      return [node.size];
    case "block":
      return [
        ...node.items.flatMap((item) => item.focus ?? []),
        ...(node.result?.kind === "computed" ? [node.result.expression] : []),
      ];
    case "match":
      return [node.subject];
    case "repeat":
      return [node.count, node.state?.initial, node.state?.next, node.until?.condition].filter(
        (part) => part !== undefined,
      );
    case "at":
      return node.space ? [node.offset, node.space] : [node.offset];
    case "focus":
      return [node.value];
    case "check":
      return [node.condition];
    case "via":
      return node.bijection.kind === "builtin" ? node.bijection.args : [];
    case "call":
      return node.args;
    default:
      return [];
  }
}

export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "list":
      return expression.items;
    case "record":
      return expression.fields.map(([, value]) => value);
    case "member":
      return [expression.object, expression.key];
    case "unary":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "conditional":
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    case "apply":
      return expression.args;
    case "each":
      return [expression.list, expression.body];
    case "convert":
      return [expression.operand, ...expressionsOf(expression.via)];
    default:
      return [];
  }
}

export function subexpressionsOf(expression: Expression): Expression[] {
  return [expression, ...operandsOf(expression).flatMap(subexpressionsOf)];
}

/** The variables whose values `expression` needs. */
export function variablesIn(expression: Expression): Variable[] {
  if (expression.kind === "variable") return [expression.variable];
  const variables = operandsOf(expression).flatMap(variablesIn);
  return expression.kind === "each" ? variables.filter((each) => each !== expression.variable) : variables;
}

export type Layout = Expression & { readonly kind: "layout" };

export function layoutsIn(expression: Expression): Layout[] {
  return subexpressionsOf(expression).filter((part) => part.kind === "layout");
}

/** The variables that `expression` names, for their values or for their places. */
export function namesIn(expression: Expression): Variable[] {
  return [...variablesIn(expression), ...layoutsIn(expression).flatMap(({ first, last }) => [first, last])];
}

export function isConstant(expression: Expression): boolean {
  return namesIn(expression).length === 0;
}

/** Whether reading compares what it finds with this focus. */
export function isVerified(focus: Expression): boolean {
  const isWaived = (part: Expression): boolean => part.kind === "apply" && part.callee === "unverified";
  return !isConstant(focus) && !subexpressionsOf(focus).some(isWaived);
}

export function constantNumber(expression: Expression | undefined): number | undefined {
  return expression?.kind === "constant" && typeof expression.value === "number"
    ? expression.value
    : undefined;
}

/** Every expression in and below `node`. */
export function allExpressionsOf(node: Node): Expression[] {
  return descendantsOf(node).flatMap(expressionsOf);
}

/** The variables that `node` names and does not bind. */
export function freeVariablesOf(node: Node): Set<Variable> {
  const free = new Set(allExpressionsOf(node).flatMap(namesIn));
  for (const part of descendantsOf(node)) {
    const bound =
      part.kind === "block"
        ? [part.whole, ...part.items.map((item) => item.variable)]
        : part.kind === "repeat"
          ? [part.state?.variable, part.state?.previous, part.until?.variable]
          : [];
    for (const variable of bound) if (variable) free.delete(variable);
  }
  return free;
}

export type Step = string | number;

/** Each variable of `pattern`, with the way to it in the pattern's value. */
export function bindingsOf(pattern: Pattern, path: readonly Step[] = []): [Variable, readonly Step[]][] {
  switch (pattern.kind) {
    case "variable":
      return [[pattern.variable, path]];
    case "list": {
      const inner = pattern.items.flatMap((item, index) => bindingsOf(item, [...path, index]));
      return pattern.rest ? [...inner, [pattern.rest, path]] : inner;
    }
    case "record":
      return pattern.fields.flatMap((field) => bindingsOf(field.pattern, [...path, field.name]));
    default:
      return [];
  }
}
