import { type Assumptions, accepts, evaluate, OTHER, UNDECIDED } from "../core/evaluate.ts";
import type { Block, Match, Node } from "../core/nodes.ts";
import { bindingsOf, childrenOf, constantNumber, subexpressionsOf, variablesIn } from "../core/traverse.ts";
import type { Primitive, Type } from "../core/types.ts";
import type { Expression, Pattern, Variable } from "../core/values.ts";
import { patternType } from "./patterns.ts";
import { overlap } from "./relations.ts";
import { NEVER, type TypeTable, typeKey, typeOfConstant } from "./table.ts";
import { filterType, unionOf, widen } from "./union.ts";

/** Every further field that is matched on multiplies the variants. Beyond this many, it is left wide. */
const MAX_VARIANTS = 32;
const MAX_SUBJECTS = 16;

/** What narrowing needs to know beyond the nodes. */
export interface Narrowing {
  readonly table: TypeTable;
  readonly docs: ReadonlyMap<Variable, string>;
  /** Nodes whose type is not that of their parts. */
  readonly branded: WeakSet<Node>;
  readonly instances: ReadonlyMap<string, { readonly body?: Node }>;
}

interface Variant {
  readonly assumed: Assumptions;
  readonly types: ReadonlyMap<Variable, Type>;
}

/** The type that a block builds with `pattern`: one variant for each way that its matches can go. */
export function blockType(
  context: Narrowing,
  items: Block["items"],
  pattern: Pattern,
  outer: Assumptions = new Map(),
): Type {
  const { table, docs } = context;
  const nodes = new Map(items.flatMap(({ variable, node }) => (variable ? [[variable, node] as const] : [])));
  const kept = new Set(bindingsOf(pattern).map(([variable]) => variable));
  const typeIn = ({ assumed, types }: Variant) => {
    const typeOf = (variable: Variable) => {
      const node = nodes.get(variable);
      return types.get(variable) ?? (node ? narrow(context, node, assumed) : NEVER);
    };
    return patternType(table, pattern, typeOf, docs);
  };

  const matches =
    kept.size < 2
      ? []
      : [...nodes].flatMap(([variable, node]) => (kept.has(variable) ? matchesIn(node) : []));
  const subjects = matches
    .toSorted((a, b) => b.arms.length - a.arms.length)
    .flatMap((match) => variablesIn(match.subject));
  let variants: Variant[] = [{ assumed: outer, types: new Map() }];
  for (const variable of [...new Set(subjects)].filter((each) => kept.has(each)).slice(0, MAX_SUBJECTS)) {
    if (variants.length * 2 > MAX_VARIANTS) break;
    const node = nodes.get(variable);
    if (!node) continue;
    const split = variants.flatMap((variant) => splitOn(context, variant, variable, node, matches, typeIn));
    if (variants.length === 1 || split.length <= MAX_VARIANTS) variants = split;
  }
  return unionOf(table, variants.map(typeIn));
}

const knownMatches = new WeakMap<Node, Match[]>();

function matchesIn(node: Node): Match[] {
  const matches = knownMatches.get(node) ?? [
    ...(node.kind === "match" ? [node] : []),
    ...childrenOf(node).flatMap(matchesIn),
  ];
  knownMatches.set(node, matches);
  return matches;
}

const knownSubjects = new WeakMap<Match, ReadonlySet<Variable>>();

function subjectsOf(match: Match): ReadonlySet<Variable> {
  const subjects = knownSubjects.get(match) ?? new Set(variablesIn(match.subject));
  knownSubjects.set(match, subjects);
  return subjects;
}

interface Group {
  readonly values: unknown[];
  readonly types: Type[];
}

/** Cases that give the other fields the same types share a variant. */
function splitOn(
  context: Narrowing,
  variant: Variant,
  variable: Variable,
  node: Node,
  matches: readonly Match[],
  typeIn: (variant: Variant) => Type,
): Variant[] {
  const declared = node.type;
  const cases = casesOf(context.table, variable, declared, matches);
  const assuming = (values: readonly unknown[]) =>
    new Map(variant.assumed).set(variable, values.length === 1 ? values[0] : new AnyOf(values));
  const groupedBy = (parts: Iterable<Group>, keyOf: (group: Group) => string): Map<string, Group> => {
    const groups = new Map<string, Group>();
    for (const part of parts) {
      const key = keyOf(part);
      const group = groups.get(key) ?? { values: [], types: [] };
      groups.set(key, group);
      group.values.push(...part.values);
      group.types.push(...part.types);
    }
    return groups;
  };
  // Most members of a large enum take the same arms, and working out a type for each would be slow.
  const tests = matches.filter((match) => subjectsOf(match).has(variable));
  const alike = groupedBy(
    cases.map(([value, type]) => ({ values: [value], types: [type] })),
    ({ values }) =>
      tests
        .map((match) => armsTaken(match, assuming(values)).map((arm) => match.arms.indexOf(arm)))
        .join(";"),
  );
  const groups = groupedBy(alike.values(), ({ values }) =>
    typeKey(typeIn({ assumed: assuming(values), types: new Map(variant.types).set(variable, declared) })),
  );
  if (groups.size === 0) return [variant];
  // TypeScript cannot say "any other number", but for a field of one byte the others can be listed.
  const typeOfGroup = (values: unknown[], types: Type[]): Type => {
    const isElsewhere = (value: number) => !values.includes(value) && cases.some(([each]) => each === value);
    const only = values.includes(OTHER)
      ? smallRangeOf(context, node)?.filter((value) => !isElsewhere(value))
      : undefined;
    if (!only) return unionOf(context.table, types);
    return only.length > 0 ? { kind: "number", only } : NEVER;
  };
  return [...groups.values()].map(({ values, types }) => ({
    assumed: assuming(values),
    types: new Map(variant.types).set(variable, groups.size === 1 ? declared : typeOfGroup(values, types)),
  }));
}

/** All values of an integer of at most 8 bits. */
function smallRangeOf(context: Narrowing, start: Node): number[] | undefined {
  let node: Node | undefined = start;
  for (let steps = 0; node?.kind === "call" && steps < 8; steps++)
    node = context.instances.get(node.rule)?.body;
  if (node?.kind !== "number" && node?.kind !== "bits") return undefined;
  const width = node.kind === "number" ? node.format.size * 8 : constantNumber(node.width);
  const { encoding } = node.kind === "number" ? node.format : node;
  if (width === undefined || width > 8) return undefined;
  return Array.from({ length: 2 ** width }, (_, i) => (encoding === "signed" ? i - 2 ** (width - 1) : i));
}

/** A variable that is assumed to hold one of several values. */
class AnyOf {
  readonly values: readonly unknown[];
  constructor(values: readonly unknown[]) {
    this.values = values;
  }
}

/** The values of `variable` that the matches tell apart, each with its type. */
function casesOf(
  table: TypeTable,
  variable: Variable,
  type: Type,
  matches: readonly Match[],
): [unknown, Type][] {
  const members = table.members(type);
  const values = new Set<Primitive>(
    members.flatMap((member) =>
      member.kind === "boolean" ? [true, false] : member.kind === "literal" ? [member.value] : [],
    ),
  );
  const open = filterType(table, type, ({ kind }) => kind !== "literal" && kind !== "boolean");
  if (
    members.some(({ kind }) => !["literal", "boolean", "number", "bigint", "string", "char"].includes(kind))
  )
    return [];
  // A constant stands for both kinds of number.
  const kinds = members.map((member) => widen(table, member).kind);
  if (kinds.includes("number") && kinds.includes("bigint")) return [];
  if (typeKey(type, (name) => typeKey(table.lookup(name))).includes("&")) return [];
  for (const { subject, arms } of matches) {
    if (open.kind === "never" || !variablesIn(subject).includes(variable)) continue;
    const written = subexpressionsOf(subject)
      .flatMap((part) =>
        part.kind === "binary" && /^[=!]=$/.test(part.operator) ? [part.left, part.right] : [],
      )
      .flatMap((side) => (side.kind === "constant" ? [side.value] : []));
    for (const value of [...written, ...arms.flatMap((arm) => arm.patterns.flatMap(constantsOf))]) {
      if (!(value instanceof Uint8Array) && overlap(table, typeOfConstant(value), open)) values.add(value);
    }
  }
  const cases = [...values].map((value): [unknown, Type] => [value, typeOfConstant(value)]);
  return open.kind === "never" ? cases : [...cases, [OTHER, open]];
}

function constantsOf(pattern: Pattern): (Primitive | Uint8Array)[] {
  if (pattern.kind === "list") return pattern.items.flatMap(constantsOf);
  if (pattern.kind === "record") return pattern.fields.flatMap((field) => constantsOf(field.pattern));
  return pattern.kind === "constant" ? [pattern.value] : [];
}

/** The type of `node` where the variables hold the assumed values. */
function narrow(context: Narrowing, node: Node, assumed: Assumptions): Type {
  const { table, branded } = context;
  if (assumed.size === 0 || node.type.kind === "unit" || branded.has(node)) return node.type;
  if (!matchesIn(node).some((match) => [...assumed.keys()].some((each) => subjectsOf(match).has(each))))
    return node.type;
  const inner = (part: Node) => narrow(context, part, assumed);
  switch (node.kind) {
    case "match":
      return unionOf(
        table,
        armsTaken(node, assumed).map(({ body }) => inner(body)),
      );
    case "window":
    case "at":
    case "fromEnd":
    case "bitFields":
      return inner(node.body);
    case "choice":
      return unionOf(table, node.alternatives.map(inner));
    case "repeat":
      return node.collect === "array"
        ? { kind: "array", item: unionOf(table, [inner(node.item)]) }
        : node.type;
    case "via":
      return node.bijection.kind === "codec" && !node.bijection.inverted
        ? inner(node.bijection.node)
        : node.type;
    case "block":
      return node.result?.kind === "pattern"
        ? blockType(context, node.items, node.result.pattern, assumed)
        : node.type;
    default:
      return node.type;
  }
}

function armsTaken(match: Match, assumed: Assumptions): Match["arms"] {
  let worlds = [new Map<Variable, unknown>()];
  for (const variable of subjectsOf(match)) {
    if (!assumed.has(variable)) continue;
    const value = assumed.get(variable);
    const values = value instanceof AnyOf ? value.values : [value];
    worlds = worlds.flatMap((world) => values.map((each) => new Map(world).set(variable, each)));
    if (worlds.length > 4096) return match.arms;
  }
  const taken = new Set<Match["arms"][number]>();
  for (const world of worlds) {
    const outcomes = outcomesOf(match.subject, world);
    for (const arm of match.arms) {
      const results = arm.patterns.map(outcomes);
      if (results.some((result) => result !== false)) taken.add(arm);
      if (results.includes(true)) break;
    }
    if (taken.size === match.arms.length) break;
  }
  return [...taken];
}

/** Whether a pattern takes the subject, or undefined if that is open. A tuple may be known in part. */
function outcomesOf(subject: Expression, assumed: Assumptions): (pattern: Pattern) => boolean | undefined {
  const value = evaluate(subject, assumed);
  const parts = subject.kind === "list" ? subject.items.map((item) => outcomesOf(item, assumed)) : undefined;
  return (pattern) => {
    if (value !== UNDECIDED || pattern.kind === "wildcard") return accepts(pattern, value);
    if (!parts || pattern.kind !== "list") return undefined;
    const results = pattern.items.map((item, i) => parts[i]?.(item));
    return results.includes(false) ? false : results.every(Boolean) || undefined;
  };
}
