// The functions that give a description's rules and shared parts, and the generated code that they name.
import type { Call, Node } from "../../core/nodes.ts";
import {
  allExpressionsOf,
  childrenOf,
  descendantsOf,
  freeVariablesOf,
  layoutsIn,
} from "../../core/traverse.ts";
import type { Expression } from "../../core/values.ts";
import { objectLiteral } from "../code.ts";
import type { Declaration } from "../declarations.ts";
import { printExpression } from "../expressions.ts";
import { nodeReader, ruleReader } from "../read/functions.ts";
import type { Unit } from "../unit.ts";
import { ruleWriter } from "../write/functions.ts";
import { isFarSighted } from "./classify.ts";
import { asLeaf, describe, factsOf } from "./node.ts";
import { construct, lambda, printFields } from "./print.ts";
import { type Describing, levelOf, lookUp, scopeOf } from "./scopes.ts";

const writtenNodes = (): Set<Node> => new Set();

/** What is only looked at or matched has no generated code of its own. */
export const isWritten = (node: Node, unit: Unit): boolean => unit.once(writtenNodes).has(node);

function noteWritten(node: Node, unit: Unit): void {
  const written = unit.once(writtenNodes);
  if (written.has(node)) return;
  written.add(node);
  if (node.kind === "call") noteWritten(unit.rule(node.rule).body, unit);
  else if (node.kind !== "look" && node.kind !== "matched")
    for (const child of childrenOf(node)) noteWritten(child, unit);
}

const parametersOf = (unit: Unit, key: string) =>
  levelOf(
    undefined,
    unit.rule(key).parameters.map(({ variable }) => variable),
  );

const declared = (name: string, code: string, { span }: Pick<Node, "span">): Declaration => ({
  kind: "function",
  name,
  parameters: [],
  returns: "rt.Outline",
  statements: `return ${code};`.split("\n"),
  span,
});

const hasCode = (key: string, unit: Unit): boolean =>
  isWritten(unit.rule(key).body, unit) || unit.program.nesting.heads.has(key);

/** Generated readers only match a unit, and give its end. */
const roleOf = ({ type }: Node): "read" | "skip" => (type.kind === "unit" ? "skip" : "read");

function ruleCode(key: string, unit: Unit): string {
  const { body, parameters } = unit.rule(key);
  const { roundTrip, noteOutline } = unit.program;
  const isAlone = parameters.length === 0;
  const canWrite = isAlone && isWritten(body, unit) && !roundTrip.hasTargets(body) && !noteOutline;
  const context = { unit, levels: [parametersOf(unit, key)] };
  const leaf = canWrite ? asLeaf(body, context) : undefined;
  const role = unit.program.nesting.heads.has(key) ? "read" : roleOf(body);
  const own = printFields({
    [role]: isAlone && hasCode(key, unit) && ruleReader(unit, key, role),
    write: canWrite && ruleWriter(unit, key),
    unit: body.type.kind === "unit",
    farSighted: !leaf && hasCode(key, unit) && unit.once(isFarSighted)(body),
    ...factsOf(body, unit),
  });
  const whole = construct("rule", own ?? "{}", `() => ${describe(body, { ...context, isInLeaf: !!leaf })}`);
  return leaf?.(whole) ?? whole;
}

/** The function that gives the rule `key` as an `rt.Outline`. */
function ruleOutline(unit: Unit, key: string): string {
  const rule = unit.rule(key);
  return unit.request("Outline", key, rule.name, (name) =>
    declared(name, ruleCode(key, unit), { span: rule.body.span }),
  );
}

/** The same for a rule that a module exports. */
export function rootOutline(unit: Unit, key: string): string {
  noteWritten(unit.rule(key).body, unit);
  return ruleOutline(unit, key);
}

/** A function that gives `code`, which names no variable. */
export const sharedPart = (code: string, hint: string, node: Node, unit: Unit): string =>
  unit.request("Part", code, hint, (name) => declared(name, code, node));

/** Only the description knows where a space lies. */
const isSpace = ({ type }: Expression): boolean => type.kind === "space";

export function describeCall(node: Call, context: Describing): string {
  const { unit } = context;
  const rule = ruleOutline(unit, node.rule);
  if (node.args.length === 0) return rule;
  const args = [...parametersOf(unit, node.rule).names.values()].map(
    (name, index) => [name, printExpression(node.args[index] as Expression, scopeOf(context))] as const,
  );
  const isSkipped = hasCode(node.rule, unit) && !node.args.some(isSpace);
  return construct("call", rule, lambda(objectLiteral(args)), isSkipped && ruleReader(unit, node.rule));
}

/** Whether `node` leaves a verification to a block around it. */
function claimsOutside(node: Node, { program }: Unit): boolean {
  const { claims } = program.verification;
  if (claims.size === 0) return false;
  const parts = descendantsOf(node);
  const claimants = parts.flatMap((part) =>
    part.kind === "block"
      ? part.items.map((item) => claims.get(item))
      : part.kind === "focus"
        ? [claims.get(part)]
        : [],
  );
  return claimants.some((owner) => owner && !parts.includes(owner));
}

/** Whether generated code can read `node` with no more than the values of its variables. */
export function standsAlone(node: Node, unit: Unit): boolean {
  const free = freeVariablesOf(node);
  const measuresOutside = allExpressionsOf(node)
    .flatMap(layoutsIn)
    .some(({ first }) => free.has(first));
  const usesSpace = descendantsOf(node).some(
    (part) => (part.kind === "at" && part.space) || (part.kind === "call" && part.args.some(isSpace)),
  );
  return (
    unit.program.facts.carrierOf(node) !== "table" &&
    !unit.program.roundTrip.hasTargets(node) &&
    !measuresOutside &&
    !(usesSpace && free.size > 0) &&
    !claimsOutside(node, unit)
  );
}

/** `code`, which describes `node`, with a generated reader. */
export function withReader(node: Node, code: string, hint: string, context: Describing): string {
  const args = [...freeVariablesOf(node)].map((variable) => lookUp(context, variable).code);
  const reading = printFields({
    [roleOf(node)]: nodeReader(context.unit, node, roleOf(node), node.inlined ?? hint),
    args: args.length > 0 && lambda(`[${args.join(", ")}]`),
    farSighted: context.unit.once(isFarSighted)(node),
  });
  return construct("item", reading, code);
}
