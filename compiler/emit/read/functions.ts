import type { Rule } from "../../core/grammar.ts";
import type { Call, Carrier, Node } from "../../core/nodes.ts";
import {
  allExpressionsOf,
  descendantsOf,
  expressionsOf,
  freeVariablesOf,
  isVerified,
  layoutsIn,
  namesIn,
} from "../../core/traverse.ts";
import type { Type } from "../../core/types.ts";
import type { Variable } from "../../core/values.ts";
import { Body } from "../body.ts";
import { as, camelCase, typed } from "../code.ts";
import { declareFunction, type FunctionDeclaration, type Parameter } from "../declarations.ts";
import { parameters, printExpression } from "../expressions.ts";
import { inputType } from "../places.ts";
import type { Unit } from "../unit.ts";
import { NOTHING, type Value } from "../values.ts";
import { type Around, claimedBy, type Reading, type Role, scopeOf } from "./context.ts";
import { hasFailed, passOn, traceArgument } from "./failing.ts";
import { functionNames } from "./names.ts";
import { type Destination, readInto } from "./node.ts";
import { neverFails, neverMatches } from "./openings.ts";
import { polish } from "./polish.ts";
import { isTraced, originalOf, roleFor, shapeOf, weightOf } from "./sharing.ts";
import { codeAs, conforms, typeOfRule, typeOfVariable } from "./typing.ts";

export const readerType = (carrier: Carrier): string => `rt.Reader<${inputType(carrier)}>`;

export const traceParameter: Parameter = { name: "trace", type: "rt.Trace", optional: true };

/** The variables from outside that reading looks at. It never computes a focus that it does not verify. */
function neededVariables(node: Node): Variable[] {
  const free = freeVariablesOf(node);
  if (free.size === 0) return [];
  const computed = descendantsOf(node).flatMap((part) => {
    const focuses =
      part.kind === "block"
        ? part.items.map(({ focus }) => focus)
        : part.kind === "focus"
          ? [part.value]
          : [];
    return expressionsOf(part).filter(
      (expression) => !focuses.includes(expression) || isVerified(expression),
    );
  });
  const needed = new Set(computed.flatMap(namesIn));
  return [...free].filter((variable) => needed.has(variable));
}

interface Whole {
  readonly type: Type;
  readonly name: string;
  readonly isTraced: boolean;
  /** The function of the other role, if that has the code. */
  readonly other: Called | undefined;
}

/** The statements of a function of `r` and `pos`, and perhaps `trace`. */
export function readWhole(node: Node, role: Role, around: Around, whole: Partial<Whole> = {}): void {
  const { body, unit, variables, places, claims, instead } = around;
  const { type = node.type, name = "value", isTraced: hasTrace = body.parameters.includes("trace") } = whole;
  const carrier = unit.program.facts.carrierOf(node);
  const context: Reading = {
    ...{ unit, body, variables, places, claims, instead },
    untyped: around.untyped ?? new Set(variables.keys()),
    carrier,
    input: body.constant("input", "r.input"),
    limit: body.constant("limit", "r.limit"),
    exit: role,
    trace: hasTrace ? { name: "trace", steps: [], isSealed: role === "skip" } : undefined,
    hint: "value",
    owner: name,
    counts: new Set(),
    targets: (around as Partial<Reading>).targets ?? new Map(),
  };
  const result: Destination = {
    type,
    isWanted: role === "read",
    returns: role,
    put: (value) =>
      body.add(
        ...(role === "read"
          ? ["r.pos = pos;", `return ${codeAs(value, type, { unit, hint: name })};`]
          : ["return pos;"]),
      ),
  };
  if (whole.other && neverMatches(node, unit)) body.add(`${whole.other.code};`, ...passOn(context));
  else if (whole.other) result.put(readThrough(context, whole.other));
  else readInto(node, context, result, true);
}

const resultOf = (node: Node, role: Role, type: Type, name: string, unit: Unit): string =>
  role === "skip" ? "number" : unit.type(type, name) + (neverFails(node, unit) ? "" : " | rt.Failure");

function declareReader(
  unit: Unit,
  name: string,
  role: Role,
  node: Node,
  owner: string,
  type: Type,
  key?: string,
): FunctionDeclaration {
  const rule = key === undefined ? undefined : unit.rule(key);
  const body = new Body(["r", "pos", "trace"], polish);
  const hasTrace = isTraced(node, unit);
  const free = rule ? rule.parameters.map(({ variable }) => variable) : neededVariables(node);
  const variables = new Map<Variable, string>(free.map((variable) => [variable, body.name(variable.name)]));
  const given = [
    { name: "r", type: readerType(unit.program.facts.carrierOf(node)) },
    { name: "pos", type: "number" },
    ...[...variables].map(([variable, own]) => ({
      name: own,
      type: unit.type(typeOfVariable(variable, unit), variable.name),
    })),
    ...(hasTrace ? [traceParameter] : []),
  ];
  const kept = weightOf(node, unit) > 6 ? roleFor(node, role === "read", unit) : role;
  const twin =
    kept !== role && (key === undefined ? nodeReader(unit, node, kept, owner) : ruleReader(unit, key, kept));
  const other = twin
    ? {
        code: `${twin}(${given.map((each) => each.name).join(", ")})`,
        role: kept,
        type,
        neverFails: neverFails(node, unit),
      }
    : undefined;
  readWhole(
    node,
    role,
    { unit, body, variables, places: new Map(), claims: new Map(), untyped: new Set() },
    { type, name: owner, other, isTraced: hasTrace },
  );
  return declareFunction(name, given, resultOf(node, role, type, owner, unit), body, rule ?? node);
}

/** The rules that stand more than once, over different carriers. */
function namesakes({ program }: Unit): Set<Rule> {
  const rules = [...program.facts.rules.values()];
  const firsts = new Map(rules.map((rule) => [rule.name, rule] as const).reverse());
  return new Set(rules.filter((rule) => firsts.get(rule.name)?.carrier !== rule.carrier));
}

/** The function that reads the rule `key`, as an `rt.Read`, or only matches it, as an `rt.Skip`. */
export function ruleReader(unit: Unit, key: string, role: Role = "read"): string {
  const rule = unit.rule(key);
  const hint = unit.once(namesakes).has(rule) ? `${rule.name} in ${rule.carrier}` : rule.name;
  return unit.request(role, key, hint, (name) =>
    declareReader(unit, name, role, rule.body, rule.name, typeOfRule(key, unit), key),
  );
}

function isPlainCall(node: Node, { program: { nesting, sharedCalls } }: Unit): node is Call {
  return (
    node.kind === "call" && node.args.length === 0 && !nesting.deepening.has(node) && !sharedCalls.has(node)
  );
}

/** The same for any node. The variables that it names from outside are further parameters. */
export function nodeReader(unit: Unit, node: Node, role: Role, hint: string): string {
  if (isPlainCall(node, unit)) return ruleReader(unit, node.rule, role);
  const original = originalOf(node, unit);
  if (typeof original === "string") return ruleReader(unit, original, role);
  const word = unit.once(functionNames).get(original) ?? node.inlined ?? hint;
  return unit.request(role, shapeOf(original, unit), word, (name) =>
    declareReader(unit, name, role, original, word, original.type),
  );
}

/** The type that the function from `nodeReader` returns. */
export function typeOfReader(node: Node, unit: Unit): Type {
  const original = isPlainCall(node, unit) ? node.rule : originalOf(node, unit);
  return typeof original === "string" ? typeOfRule(original, unit) : original.type;
}

/** Whether all that `node` needs from outside can be handed to a function of the module. */
export function standsAlone(node: Node, around: Around): boolean {
  const free = freeVariablesOf(node);
  const measures =
    free.size > 0 &&
    allExpressionsOf(node)
      .flatMap(layoutsIn)
      .some(({ first }) => free.has(first));
  return !measures && claimedBy(around, node).length === 0;
}

export function argumentsOf(node: Node, { variables, untyped }: Around): string {
  const code = (variable: Variable): string => variables.get(variable) ?? "undefined";
  return neededVariables(node)
    .map((variable) => `, ${(untyped?.has(variable) ?? true) ? as(code(variable), "never") : code(variable)}`)
    .join("");
}

/** An `rt.Read` or `rt.Skip` for any node. One that names places or claims becomes a function inside the present one. */
export function localReader(node: Node, role: Role, hint: string, around: Omit<Around, "instead">): string {
  const { unit, body } = around;
  if (standsAlone(node, around)) {
    const [reader, args] = [nodeReader(unit, node, role, hint), argumentsOf(node, around)];
    const trace = isTraced(node, unit) ? ", trace" : "";
    return args ? `(r, pos${trace}) => ${reader}(r, pos${args}${trace})` : reader;
  }
  const name = body.name(camelCase(`inner ${hint}`));
  const head = parameters(["r", readerType(unit.program.facts.carrierOf(node))], ["pos", "number"]).replace(
    /\)$/,
    `, trace${typed("?: rt.Trace")})`,
  );
  const result = typed(`: ${resultOf(node, role, node.type, hint, unit)}`);
  body.block(
    `const ${name} = ${head}${result} =>`,
    () => readWhole(node, role, { ...around, instead: undefined }, { name: hint, isTraced: true }),
    "};",
  );
  return name;
}

/** A name for the function that reads a part of what `context` reads. */
export const partName = ({ owner, hint }: Reading, role = "part"): string =>
  `${owner} ${/^(value|raw)$/.test(hint) || owner.toLowerCase().endsWith(hint.toLowerCase()) ? role : hint}`;

/** `node` as a function for one of the runtime's helpers, and the type of its value. */
export function readerFor(node: Node, context: Reading, role: string): { reader: string; type: Type } {
  const type = standsAlone(node, context) ? typeOfReader(node, context.unit) : node.type;
  return { reader: localReader(node, "read", partName(context, role), context), type };
}

/** A call that works as an `rt.Read` does, or as an `rt.Skip`. */
export interface Called {
  readonly code: string;
  readonly role: Role;
  readonly type: Type;
  readonly neverFails?: boolean;
  readonly isCount?: boolean;
}

export function callOfNode(
  node: Node,
  context: Reading,
  isWanted: boolean,
  hint = partName(context),
): Called {
  const { unit } = context;
  const role = roleFor(node, isWanted, unit);
  const isAlone = standsAlone(node, context);
  const head = isAlone
    ? `${nodeReader(unit, node, role, hint)}(r, pos${argumentsOf(node, context)}`
    : `${localReader(node, role, hint, context)}(r, pos`;
  return {
    code: `${head}${isAlone && !isTraced(node, unit) ? "" : traceArgument(context, role === "read" ? node : undefined)})`,
    role,
    type: isAlone ? typeOfReader(node, unit) : node.type,
    neverFails: neverFails(node, unit),
  };
}

export function callOfRule(node: Call, context: Reading, isWanted: boolean): Called {
  const { unit } = context;
  const { nesting, sharedCalls } = unit.program;
  const rule = unit.rule(node.rule);
  const args = node.args
    .map((arg, index) => {
      const value = { code: printExpression(arg, scopeOf(context)), type: arg.type };
      return `, ${codeAs(value, rule.parameters[index]?.type ?? arg.type, context)}`;
    })
    .join("");
  const helper = nesting.deepening.has(node) ? "descend" : sharedCalls.has(node) ? "recall" : undefined;
  const role = helper ? "read" : roleFor(rule.body, isWanted, unit);
  const reader = ruleReader(unit, node.rule, role);
  const hasTrace = isTraced(rule.body, unit);
  const trace = hasTrace ? traceArgument(context, role === "read" ? node : undefined) : "";
  const type = typeOfRule(node.rule, unit);
  if (!helper)
    return { code: `${reader}(r, pos${args}${trace})`, role, type, neverFails: neverFails(node, unit) };
  if (!args) return { code: `rt.${helper}(r, ${reader}, pos${trace})`, role, type };
  const own = hasTrace ? ", trace" : "";
  const bound = `(r, pos${own}) => ${reader}(r, pos${args}${own})`;
  return { code: `rt.${helper}(r, ${bound}, pos${trace || ", undefined"}, [${reader}${args}])`, role, type };
}

/** Whether the function may end with `return call`. */
export function isTailCall(
  { role, type }: Called,
  { exit, unit }: Reading,
  destination: Destination,
): boolean {
  return (
    destination.returns === role &&
    exit === role &&
    (role === "skip" || conforms({ code: "", type }, destination.type, unit))
  );
}

/** The value of a call, after which `pos` stands at its end. */
export function readThrough(context: Reading, given: Called | string): Value {
  const { body } = context;
  const call: Called =
    typeof given === "string" ? { code: given, role: "read", type: { kind: "unknown" } } : given;
  if (call.role === "skip") {
    const end = call.neverFails ? call.code : body.constant("end", call.code);
    if (!call.neverFails) body.when(`${end} < 0`, () => passOn(context));
    body.add(`pos = ${end};`);
    return NOTHING;
  }
  const code = body.result(context.hint, call.code);
  if (!call.neverFails) body.when(hasFailed(code, call.type, context), () => passOn(context));
  body.add("pos = r.pos;");
  return { code, type: call.type, isCount: call.isCount };
}
