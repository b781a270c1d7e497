import type { Rule } from "../core/grammar.ts";
import type { Carrier, Node } from "../core/nodes.ts";
import { isConstant } from "../core/traverse.ts";
import type { Type } from "../core/types.ts";
import type { Expression } from "../core/values.ts";
import { namesIn } from "../syntax/tree.ts";
import { holds } from "../types/relations.ts";
import { typeKey, UNIT } from "../types/table.ts";
import { widen } from "../types/union.ts";
import { declaredCarrier, setOf } from "./carrier-set.ts";
import { lowerCodec } from "./codecs.ts";
import { Findings, type Instance, type Lowering } from "./lowering.ts";
import { serves } from "./misuse.ts";
import type { RuleDefinition } from "./modules.ts";
import { mayFail } from "./results.ts";
import { bodyOf, findSlot, type Slot, sortOf, spanOf, type Term, valueOfSlot, valueTerm } from "./scope.ts";
import { isTrailer } from "./trailers.ts";
import { lowerValue } from "./values.ts";

/** A rule that is met deeper than this is lowered later, from the top of the stack. */
const MAX_INLINE_DEPTH = 120;
const MAX_GENERATIONS = 8;
const MAX_KEY_LENGTH = 10_000;
const MAX_INSTANCES = 20_000;

/** The use of a rule as a codec: its expansion, or a call. */
export function lowerRuleUse(
  cx: Lowering,
  rule: RuleDefinition,
  args: readonly Term[],
  term: Term,
  carrier: Carrier,
): Node {
  const span = spanOf(term);
  const declared = declaredCarrier(rule.declaration.over?.text);
  if (declared && !serves(cx, term, setOf(declared), carrier)) return cx.invalidNode(term);
  if (rule.module.isPrelude || (args.length > 0 && !cx.recursion.has(rule)) || sortOf(rule) === "value") {
    if (rule.module.isPrelude && args.length === 0 && !serves(cx, term, cx.carriers.of(term), carrier))
      return cx.invalidNode(term);
    const node = lowerCodec(cx, bodyOf(rule, args, term), carrier);
    if (args.length === 0) return labelled(node, rule);
    return rule.module.isPrelude ? node : Object.assign(node, { inlined: node.inlined ?? rule.name.text });
  }
  if (args.length === 0 && !serves(cx, term, cx.carriers.ofRule(rule), carrier)) return cx.invalidNode(term);

  const lifting = new Lifting(cx);
  const closed = args.map((arg, index) => {
    const { result, clean } = cx.recursion.get(rule)?.has(index)
      ? cx.attempt(() => lowerValue(cx, arg))
      : { clean: false };
    if (!clean || !result) return lifting.close(arg);
    return lifting.pass(
      lowerValue(cx, arg),
      rule.declaration.parameters[index]?.text ?? "",
      widen(cx.table, result.type),
    );
  });
  const signature = args.length > 0 ? `(${closed.map(({ key }) => key).join(", ")})` : "";
  const generation = args.length > 0 ? (cx.instance?.generation ?? 0) + 1 : 0;
  const key = `${rule.id}${signature}@${carrier}`;
  if (args.length > 0 && !cx.instances.has(key)) {
    if (
      generation > MAX_GENERATIONS + cx.recursion.size ||
      key.length > MAX_KEY_LENGTH ||
      cx.runaway ||
      cx.instances.size > MAX_INSTANCES
    ) {
      cx.runaway = true;
      cx.report("too-complex", term, `\`${rule.name.text}\` calls itself with ever new arguments`);
      return cx.invalidNode(term);
    }
  }
  const body = bodyOf(
    rule,
    closed.map((each) => each.term),
    args.length > 0 ? term : undefined,
  );
  const instance = instantiate(cx, {
    key,
    definition: rule,
    carrier,
    parameters: lifting.parameters,
    term: body,
    generation,
  });
  if (dependsOnItsPlace(cx, instance) && !cx.inPlace.has(rule)) {
    cx.inPlace.add(rule);
    const node = lowerCodec(cx, bodyOf(rule, args, args.length > 0 ? term : undefined), carrier);
    cx.inPlace.delete(rule);
    return node;
  }
  cx.findings.callees.add(instance);
  return { kind: "call", rule: key, args: lifting.args, span, type: typeOfInstance(cx, instance) };
}

/** A trailer and a space belong to the block that names them, and `unknown` takes its type from the `via` around it. */
function dependsOnItsPlace(cx: Lowering, { body, failed }: Instance): boolean {
  if (!body || failed) return false;
  return isTrailer(body) || body.type.kind === "space" || (!!cx.known && holds(body.type, "unknown"));
}

export function typeOfInstance(cx: Lowering, { key }: Instance): Type {
  return cx.table.lookup(key).kind === "unit" ? UNIT : cx.table.reference(key);
}

/** A rule without parameters over `carrier`. */
export function instanceOf(cx: Lowering, rule: RuleDefinition, carrier: Carrier): Instance {
  const key = `${rule.id}@${carrier}`;
  const instance = instantiate(cx, {
    key,
    definition: rule,
    carrier,
    parameters: [],
    term: bodyOf(rule, []),
    generation: 0,
  });
  lowerPostponed(cx);
  return instance;
}

export function lowerPostponed(cx: Lowering): void {
  for (const instance of cx.postponed) if (!instance.body) lowerInstance(cx, instance);
}

function instantiate(cx: Lowering, wanted: Omit<Instance, "findings">): Instance {
  const known = cx.instances.get(wanted.key);
  if (known) return known;
  const instance = { ...wanted, findings: new Findings() };
  cx.instances.set(instance.key, instance);
  if (cx.depth > MAX_INLINE_DEPTH) cx.postponed.push(instance);
  else lowerInstance(cx, instance);
  return instance;
}

function lowerInstance(cx: Lowering, instance: Instance): void {
  const { findings, definition } = instance;
  cx.with({ instance, findings, inFocus: false, guarded: false, known: undefined }, () => {
    const body = lowerCodec(cx, instance.term, instance.carrier);
    instance.body = instance.parameters.length === 0 ? labelled(body, definition) : body;
    cx.table.define(instance.key, body.type);
    cx.with({ inFocus: true, guarded: true }, () => {
      for (const lowerFocus of findings.deferred) lowerFocus();
    });
  });
  instance.failed = findings.failed;
}

/** Errors name a class by the rule that it is the whole of. */
function labelled(node: Node, { name, module }: RuleDefinition): Node {
  if (node.kind !== "char") return node;
  const words = name.text.slice(1).replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return Object.assign(node, { label: module.isPrelude && name.text.startsWith("_") ? words : name.text });
}

interface Closed {
  readonly term: Term;
  /** Equal for arguments that mean the same, so that a recursive call finds its own instance. */
  readonly key: string;
}

/** Turns the variables that the arguments of a recursive call mention into parameters of the callee. */
class Lifting {
  readonly parameters: Rule["parameters"][number][] = [];
  readonly args: Expression[] = [];
  private readonly cx: Lowering;

  constructor(cx: Lowering) {
    this.cx = cx;
  }

  pass(value: Expression, name: string, type: Type): Closed & { slot: Slot } {
    const variable = { name };
    const { span } = value;
    this.parameters.push({ variable, type });
    this.args.push(value);
    const isUnsure = mayFail(this.cx, value);
    if (isUnsure) this.cx.mayFail.add(variable);
    const term = valueTerm({ kind: "variable", variable, type, span });
    return {
      term,
      key: `$${typeKey(type)}${isUnsure ? "?" : ""}`,
      slot: { variable, index: -1, span, type },
    };
  }

  close(term: Term): Closed {
    const { syntax, scope } = term;
    if (syntax.kind === "lowered") {
      const { value } = syntax;
      if (isConstant(value)) return { term, key: constantKey(value) };
      return this.pass(value, value.kind === "variable" ? value.variable.name : "value", value.type);
    }
    const alias =
      syntax.kind === "name" && !findSlot(scope, syntax.name, false) && scope.parameters.get(syntax.name);
    if (alias) return this.close(alias);

    const keys = [scope.module.file, scope.module.text.slice(syntax.start, syntax.end) || syntax.start];
    const slots = new Map<string, Slot>();
    const parameters = new Map<string, Term>();
    for (const name of namesIn(syntax)) {
      const slot = findSlot(scope, name, false)?.slot;
      if (slot && slot.type.kind !== "unit") {
        const passed = this.pass(valueOfSlot(slot, spanOf(term)), name, slot.type);
        slots.set(name, passed.slot);
        keys.push(`${name}:${passed.key}`);
      }
      const argument = scope.parameters.get(name);
      if (argument && this.cx.descend(term, () => true)) {
        const closed = this.close(argument);
        parameters.set(name, closed.term);
        keys.push(`${name}=${closed.key}`);
      }
    }
    const frame = { block: { slots }, position: 0, outer: undefined };
    return { term: { syntax, scope: { ...scope, parameters, frame } }, key: `<${keys.join(" ")}>` };
  }
}

function constantKey(value: Expression): string {
  return JSON.stringify(value, (name, part) =>
    name === "span" ? undefined : typeof part === "bigint" ? `${part}n` : part,
  );
}
