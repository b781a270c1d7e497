import type { Rule } from "../../core/grammar.ts";
import type { Call, Carrier, Node, Via } from "../../core/nodes.ts";
import { freeVariablesOf } from "../../core/traverse.ts";
import type { Variable } from "../../core/values.ts";
import { findRepeatedTokens } from "../../optimize/tokens.ts";
import { Body } from "../body.ts";
import { declareFunction, type FunctionDeclaration } from "../declarations.ts";
import { parameters, printExpression } from "../expressions.ts";
import type { Unit } from "../unit.ts";
import { NOTHING, type Value } from "../values.ts";
import { failIf, inputType, type Reading, scopeOf } from "./context.ts";
import { read } from "./node.ts";
import { readVia } from "./via.ts";

export { declareFunction };

type Role = "read" | "skip";

export const readerType = (carrier: Carrier): string => `rt.Reader<${inputType(carrier)}>`;

type Surroundings = Pick<Reading, "unit" | "body" | "variables" | "places" | "claims">;

export const repeatedTokens = ({ nodes, program }: Unit): Map<Node, Via> =>
  findRepeatedTokens(nodes, program.facts);

/** The statements of a function of `r` and `pos`. */
export function readWhole(node: Node, role: Role, around: Surroundings): void {
  const { body, unit } = around;
  const context: Reading = {
    ...around,
    carrier: unit.program.facts.carrierOf(node),
    input: body.constant("input", "r.input"),
    view: body.constant("view", "r.view"),
    limit: body.constant("limit", "r.limit"),
    fail: () => [role === "read" ? "return rt.fail(r, pos);" : "return rt.retreat(r, pos, -1);"],
    hint: "value",
    next: undefined,
    hasRoom: false,
  };
  const isFirstToken = role === "read" && unit.once(repeatedTokens).get(node) === node;
  const { code } = isFirstToken ? readVia(node as Via, context) : read(node, context, role === "read");
  body.add(...(role === "read" ? ["r.pos = pos;", `return ${code};`] : ["return pos;"]));
}

function declareReader(unit: Unit, name: string, role: Role, node: Node, rule?: Rule): FunctionDeclaration {
  const body = new Body(["r", "pos"]);
  const variables = new Map<Variable, string>(
    rule?.parameters.map(({ variable }) => [variable, body.name(variable.name)]),
  );
  const given = [
    { name: "r", type: readerType(unit.program.facts.carrierOf(node)) },
    { name: "pos", type: "number" },
    ...[...variables.values()].map((parameter) => ({ name: parameter, type: "unknown" })),
  ];
  readWhole(node, role, { unit, body, variables, places: new Map(), claims: new Map() });
  return declareFunction(name, given, role === "read" ? "unknown" : "number", body, rule ?? node);
}

/** The function that reads the rule `key`, as an `rt.Read`, or only matches it, as an `rt.Skip`. */
export function ruleReader(unit: Unit, key: string, role: Role = "read"): string {
  const rule = unit.rule(key);
  return unit.request(role, key, rule.name, (name) => declareReader(unit, name, role, rule.body, rule));
}

/** The same for a node that names no variable from outside. */
export function nodeReader(unit: Unit, node: Node, role: Role, hint: string): string {
  if (node.kind === "call" && node.args.length === 0 && !unit.program.nesting.deepening.has(node))
    return ruleReader(unit, node.rule, role);
  const token = role === "read" ? unit.once(repeatedTokens).get(node) : undefined;
  const tokenHint = token?.bijection.kind === "builtin" ? token.bijection.name : hint;
  return unit.request(role, token ?? node, tokenHint, (name) =>
    declareReader(unit, name, role, token ?? node),
  );
}

/** The same for any node. One that names variables becomes a function inside the present one. */
export function localReader(node: Node, role: Role, hint: string, around: Surroundings): string {
  const { unit, body } = around;
  if (freeVariablesOf(node).size === 0) return nodeReader(unit, node, role, hint);
  const name = body.name("inner");
  const head = parameters(["r", readerType(unit.program.facts.carrierOf(node))], ["pos", "number"]);
  body.block(`const ${name} = ${head} =>`, () => readWhole(node, role, around), "};");
  return name;
}

const hasTargets = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching(({ kind }) => kind === "at");

/** Remembering a result would skip what `at` counts, and what a table counts. */
export function canRemember(unit: Unit, call: Call): boolean {
  return call.args.length === 0 && !unit.once(hasTargets)(call) && unit.rule(call.rule).carrier !== "table";
}

export function readCall(node: Call, context: Reading, wanted: boolean): Value {
  const { unit, body } = context;
  const args = node.args.map((arg) => `, ${printExpression(arg, scopeOf(context))}`).join("");
  const nests = unit.program.nesting.deepening.has(node);
  const isShared = unit.program.sharedCalls.has(node) && canRemember(unit, node);
  if (!wanted && !nests && !isShared) {
    const end = body.constant("end", `${ruleReader(unit, node.rule, "skip")}(r, pos${args})`);
    failIf(context, `${end} < 0`);
    body.add(`pos = ${end};`);
    return NOTHING;
  }
  const reader = ruleReader(unit, node.rule);
  const bound = args ? `(r, pos) => ${reader}(r, pos${args})` : reader;
  const call = nests
    ? `rt.nested(r, ${bound}, pos, ${canRemember(unit, node)})`
    : isShared
      ? `rt.recall(r, ${reader}, pos)`
      : `${reader}(r, pos${args})`;
  return readThrough(context, call);
}

/** The value of `call`, which works as an `rt.Read` does. */
export function readThrough(context: Reading, call: string): Value {
  const code = context.body.constant(context.hint, call);
  failIf(context, `${code} === rt.FAIL`);
  context.body.add("pos = r.pos;");
  return { code };
}
