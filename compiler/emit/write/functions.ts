import { comesRound } from "../../core/nesting.ts";
import type { Bijection, Call, Node } from "../../core/nodes.ts";
import type { Span } from "../../core/span.ts";
import { freeVariablesOf } from "../../core/traverse.ts";
import type { Expression, Variable } from "../../core/values.ts";
import { Body } from "../body.ts";
import { capitalized, quote, typed } from "../code.ts";
import { carrierCode } from "../conversions.ts";
import { declareFunction, type FunctionDeclaration } from "../declarations.ts";
import { parameters } from "../expressions.ts";
import { localReader } from "../read/functions.ts";
import { PURE, type Unit } from "../unit.ts";
import { NOTHING } from "../values.ts";
import { retried } from "./alternatives.ts";
import { type Writing, writeThrough } from "./context.ts";
import { defersChecks } from "./guards.ts";
import { hasLayout } from "./layout.ts";
import { write, writeHere } from "./node.ts";
import { destructured, polish } from "./polish.ts";
import { printFor, spelledType, withRealType } from "./scope.ts";
import type { Given } from "./values.ts";
import { opensSpace } from "./windows.ts";

type Surroundings = Pick<Writing, "unit" | "body" | "variables" | "places" | "owner">;

export const PARAMETERS = [
  { name: "w", type: "rt.Writer" },
  { name: "pos", type: "number" },
  { name: "value", type: "unknown" },
];

export function writingIn({ unit, body, variables, places, owner }: Surroundings, node: Node): Writing {
  const fail = (call?: string): string[] => [`return ${call || "-1"};`];
  return {
    unit,
    body,
    variables,
    places,
    owner,
    carrier: unit.program.facts.carrierOf(node),
    path: [],
    fail,
  };
}

const TYPES: Record<string, string> = { array: "unknown[]", object: "rt.Fields", Uint8Array: "rt.Bytes" };

type Known = Pick<Given, "is" | "parts">;

interface Subject {
  readonly node: Node;
  readonly owner: string;
  readonly span: Span;
  readonly variables: readonly Variable[];
  /** What the caller has found out. With "undefined", there is no value to pass. */
  readonly known?: Known;
}

function declareWriter(unit: Unit, name: string, subject: Subject): FunctionDeclaration {
  const { node, known, owner } = subject;
  const is = known?.is;
  const body = new Body(
    PARAMETERS.map((parameter) => parameter.name),
    polish,
  );
  const variables = new Map(subject.variables.map((variable) => [variable, body.name(variable.name)]));
  const parameters = [
    ...PARAMETERS.slice(0, 2),
    ...(is === "undefined" ? [] : [{ name: "value", type: is ? (TYPES[is] ?? is) : "unknown" }]),
    ...[...variables].map(([variable, parameter]) => ({
      name: parameter,
      type: spelledType(variable, unit),
    })),
  ];
  for (const { name: parameter, type } of parameters.slice(3))
    if (type !== "unknown") withRealType(body, parameter);
  const context = writingIn({ unit, body, variables, places: new Map(), owner }, node);
  writeHere(node, is === "undefined" ? NOTHING : { ...known, code: "value" }, context);
  body.add("return pos;");
  const declaration = declareFunction(name, parameters, "number", body, subject);
  return { ...declaration, statements: destructured(declaration.statements) };
}

const subjects = (): Map<Node, Record<string, Subject>> => new Map();

/** The function that writes `node`. Its free variables are further parameters. */
export function nodeWriter(unit: Unit, node: Node, hint: string, known: Known = {}): string {
  const { nesting, roundTrip } = unit.program;
  const isRule =
    node.kind === "call" &&
    node.args.length === 0 &&
    !nesting.deepening.has(node) &&
    !roundTrip.guards.has(node);
  if (isRule && known.is !== "undefined") return ruleWriter(unit, node.rule);
  const variants = unit.once(subjects).get(node) ?? {};
  unit.once(subjects).set(node, variants);
  const owner = node.inlined ?? hint;
  const key = `${known.is} ${[...(known.parts ?? [])].map(([name, { code }]) => quote(name) + code)}`;
  const subject = variants[key] ?? {
    node,
    owner,
    span: node.span,
    variables: [...freeVariablesOf(node)],
    known,
  };
  variants[key] = subject;
  return unit.request("write", subject, owner, (name) => declareWriter(unit, name, subject));
}

/** `inner`, passed through the runtime's `helper`. */
export function wrapped(unit: Unit, helper: string, inner: string): string {
  return unit.constant(`${inner}${capitalized(helper)}`, `${PURE} rt.${helper}(${inner})`, "rt.Write");
}

/** The function that writes the rule `key`, as an `rt.Write`. */
export function ruleWriter(unit: Unit, key: string): string {
  const rule = unit.rule(key);
  const { nesting, facts } = unit.program;
  const variables = rule.parameters.map(({ variable }) => variable);
  const subject = { node: rule.body, owner: rule.name, span: rule.span, variables };
  let writer = unit.request("write", rule, rule.name, (name) => declareWriter(unit, name, subject));
  if (!nesting.heads.has(key) || rule.parameters.length > 0) return writer;
  if (comesRound(facts.rules, key)) writer = wrapped(unit, "once", writer);
  return unit.once(retried).has(rule.body) ? wrapped(unit, "remembered", writer) : writer;
}

/** Declares a function inside the present one, whose statements come from `emit`. */
export function closure(
  node: Node,
  around: Surroundings,
  emit: (context: Writing, value: Given) => void,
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
    ...(unit.once(hasLayout)(node) ? ["laidOut"] : []),
    ...(unit.once(opensSpace)(node) ? ["withTargets"] : []),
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
  return asWhole(
    unit,
    node,
    nodeWriter(unit, node, `${around.owner ?? "inner"} ${unit.program.facts.carrierOf(node)}`),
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

export function writeCall(node: Call, value: Given, context: Writing): void {
  const { unit } = context;
  const args = unit
    .rule(node.rule)
    .parameters.map(
      ({ variable }, index) => `, ${printFor(variable, node.args[index] as Expression, context)}`,
    )
    .join("");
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
