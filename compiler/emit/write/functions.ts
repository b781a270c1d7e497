import type { Rule } from "../../core/grammar.ts";
import { comesRound } from "../../core/nesting.ts";
import type { Bijection, Call, Node } from "../../core/nodes.ts";
import { freeVariablesOf } from "../../core/traverse.ts";
import type { Variable } from "../../core/values.ts";
import { Body } from "../body.ts";
import { capitalized, typed } from "../code.ts";
import { carrierCode } from "../conversions.ts";
import type { FunctionDeclaration } from "../declarations.ts";
import { parameters, printExpression } from "../expressions.ts";
import { declareFunction, localReader } from "../read/functions.ts";
import { PURE, type Unit } from "../unit.ts";
import { NOTHING, type Value } from "../values.ts";
import { retriesRecursion } from "./alternatives.ts";
import { scopeOf, type Writing, writeThrough } from "./context.ts";
import { defersChecks } from "./guards.ts";
import { write } from "./node.ts";

type Surroundings = Pick<Writing, "unit" | "body" | "variables" | "places">;

export const PARAMETERS = [
  { name: "w", type: "rt.Writer" },
  { name: "pos", type: "number" },
  { name: "value", type: "unknown" },
];

export function writingIn({ unit, body, variables, places }: Surroundings, node: Node): Writing {
  const fail = (call?: string): string[] => [`return ${call || "-1"};`];
  return { unit, body, variables, places, carrier: unit.program.facts.carrierOf(node), path: [], fail };
}

function declareWriter(unit: Unit, name: string, node: Node, rule?: Rule): FunctionDeclaration {
  const body = new Body(PARAMETERS.map((parameter) => parameter.name));
  const variables = new Map<Variable, string>(
    rule?.parameters.map(({ variable }) => [variable, body.name(variable.name)]),
  );
  const given = [
    ...PARAMETERS,
    ...[...variables.values()].map((parameter) => ({ name: parameter, type: "unknown" })),
  ];
  write(node, { code: "value" }, writingIn({ unit, body, variables, places: new Map() }, node));
  body.add("return pos;");
  return declareFunction(name, given, "number", body, rule ?? node);
}

/** `inner`, passed through the runtime's `helper`. */
function wrapped(unit: Unit, helper: string, inner: string): string {
  return unit.constant(`${inner}${capitalized(helper)}`, `${PURE} rt.${helper}(${inner})`, "rt.Write");
}

/** The function that writes the rule `key`, as an `rt.Write`. */
export function ruleWriter(unit: Unit, key: string): string {
  const rule = unit.rule(key);
  const { nesting, facts } = unit.program;
  let writer = unit.request("write", rule, rule.name, (name) => declareWriter(unit, name, rule.body, rule));
  if (!nesting.heads.has(key) || rule.parameters.length > 0) return writer;
  if (comesRound(facts.rules, key)) writer = wrapped(unit, "once", writer);
  return unit.once(retriesRecursion) ? wrapped(unit, "remembered", writer) : writer;
}

/** Declares a function inside the present one, whose statements come from `emit`. */
export function closure(
  node: Node,
  around: Surroundings,
  emit: (context: Writing, value: Value) => void,
): string {
  const takesValue = emit.length > 1;
  const { body } = around;
  const [name, value] = [body.name("inner"), body.name("given")];
  const inside = (): void => {
    emit(writingIn(around, node), { code: value });
    body.add("return pos;");
  };
  body.block(
    `const ${name}${typed(": rt.Write")} = (w, pos${takesValue ? `, ${value}` : ""}) =>`,
    inside,
    "};",
  );
  return name;
}

/** `writer`, which writes `node`, made fit to write a whole input. */
export function asWhole(unit: Unit, node: Node, writer: string, isLocal = false): string {
  const wrappers = [
    ...(unit.program.roundTrip.hasTargets(node) ? ["withTargets"] : []),
    ...(unit.once(defersChecks)(node) ? ["checked"] : []),
  ];
  const code = wrappers.reduce(
    (inner, wrapper) => `${isLocal ? "" : "/* @__PURE__ */ "}rt.${wrapper}(${inner})`,
    writer,
  );
  return wrappers.length === 0 || isLocal ? code : unit.constant(`${writer}Whole`, code);
}

/** The function that writes all of an input by `node`, the codec of a bijection. */
export function wholeWriter(node: Node, around: Surroundings): string {
  const { unit } = around;
  if (freeVariablesOf(node).size > 0) {
    return asWhole(
      unit,
      node,
      closure(node, around, (context, value) => write(node, value, context)),
      true,
    );
  }
  const isRule =
    node.kind === "call" &&
    node.args.length === 0 &&
    !unit.program.nesting.deepening.has(node) &&
    !unit.program.roundTrip.guards.has(node);
  return asWhole(
    unit,
    node,
    isRule
      ? ruleWriter(unit, node.rule)
      : unit.request("write", node, "inner", (name) => declareWriter(unit, name, node)),
  );
}

/** The leading arguments of `rt.spell` and `rt.unspell`. */
export function invertedCodec(
  { carrier, node }: Bijection & { kind: "codec" },
  around: Surroundings,
): string {
  const reader = localReader(node, "read", "inner", { ...around, claims: new Map() });
  return `${carrierCode(carrier)}, ${reader}, ${wholeWriter(node, around)}`;
}

export function writeCall(node: Call, value: Value, context: Writing): void {
  const { unit } = context;
  const args = node.args.map((arg) => `, ${printExpression(arg, scopeOf(context))}`).join("");
  const writer = ruleWriter(unit, node.rule);
  const { code } = node.type.kind === "unit" ? NOTHING : value;
  if (!unit.program.nesting.deepening.has(node)) writeThrough(context, `${writer}(w, pos, ${code}${args})`);
  else {
    const bound = args
      ? `${parameters(["w", "rt.Writer"], ["pos", "number"], ["part", "unknown"])} => ${writer}(w, pos, part${args})`
      : writer;
    writeThrough(context, `rt.writeNested(w, ${bound}, pos, ${code})`);
  }
}
