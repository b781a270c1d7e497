// Specialised code for single nodes, which finds the variables around them in the scope `s`.
import type { Node } from "../../core/nodes.ts";
import { allExpressionsOf, descendantsOf, freeVariablesOf, layoutsIn } from "../../core/traverse.ts";
import { Body } from "../body.ts";
import { cast } from "../code.ts";
import { type Describing, lookUp } from "../plain/context.ts";
import { inputType, type Place } from "../read/context.ts";
import { declareFunction, readWhole, ruleReader } from "../read/functions.ts";
import type { Unit } from "../unit.ts";
import { ruleWriter, writingIn } from "../write/functions.ts";
import { write } from "../write/node.ts";

const SCOPE = { name: "s", type: "rt.Scope" };

const externNumbers = (): Map<unknown, number> => new Map();

/** The same for nodes that give the same code, as the copies of an inlined rule do. */
export function signatureOf(node: Node, context: Describing): string {
  const { unit } = context;
  const variables = new Map<unknown, number>();
  const numbered = (all: Map<unknown, number>, thing: unknown): number =>
    all.get(thing) ?? (all.set(thing, all.size).get(thing) as number);
  const shape = JSON.stringify(node, (key, value) => {
    if (/^(span|inlined)$/.test(key)) return undefined;
    if (key === "type") return value.kind;
    if (/^(extern|callee)$/.test(key) && typeof value === "object")
      return numbered(unit.once(externNumbers), value);
    if (/^(variable|whole|rest|previous|first|last)$/.test(key) && value) return numbered(variables, value);
    return key === "value" && (typeof value !== "object" || !value)
      ? `${typeof value} ${Object.is(value, -0) ? "-0" : value}`
      : value;
  });
  const outside = [...freeVariablesOf(node)].map(
    (variable) => `${variables.get(variable)} ${lookUp(context, variable).code}`,
  );
  return `${unit.program.facts.carrierOf(node)} ${outside} ${shape}`;
}

function surroundings(node: Node, context: Describing, parameters: readonly string[]) {
  const { unit } = context;
  const body = new Body([...parameters, "s"]);
  const free = [...freeVariablesOf(node)];
  const variables = new Map(
    free.map((variable) => [variable, body.constant(variable.name, lookUp(context, variable).code)]),
  );
  const places = free.map((variable) => {
    const { code, holder, owner } = lookUp(context, variable);
    const carrier = unit.program.facts.carrierOf(owner ?? node);
    const [start, end] = [cast(`${code}$start`, "number"), cast(`${code}$end`, "number")];
    const input = cast(`${holder}.$input`, carrier === "table" ? "unknown[]" : inputType(carrier));
    const place: Place = {
      start,
      end,
      offset: `(${start} - ${cast(`${holder}.$start`, "number")})`,
      input,
      carrier,
    };
    return [variable, place] as const;
  });
  return { unit, body, variables, places: new Map(places), scope: free.length > 0 ? [SCOPE] : [] };
}

/** Whether `node` leaves a verification to a block around it, and so cannot be read on its own. */
export function claimsOutside(node: Node, { program }: Unit): boolean {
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

/** The rule that `node` calls without arguments, or is all of. */
function ruleOf(node: Node, unit: Unit): string | undefined {
  if (node.kind === "call") return node.args.length === 0 ? node.rule : undefined;
  return unit.once(rulesByBody).get(node);
}

const rulesByBody = ({ program }: Unit): Map<Node, string> =>
  new Map(
    [...program.facts.rules].flatMap(([key, { body, parameters }]) =>
      parameters.length === 0 ? [[body, key]] : [],
    ),
  );

/** A word for `node` in the names of generated code. */
export function hintOf(node: Node, unit: Unit, role?: string): string {
  const rule = ruleOf(node, unit);
  const bijection =
    node.kind === "via" && node.bijection.kind === "builtin" ? node.bijection.name : undefined;
  const kind = node.type.kind === "unit" ? "units" : node.type.kind === "string" ? "text" : node.kind;
  return (rule === undefined ? node.inlined : unit.rule(rule).name) ?? role ?? bijection ?? kind;
}

/** An `rt.ScopedRead`. */
export function scopedReader(node: Node, context: Describing, hint?: string): string {
  const { unit } = context;
  const rule = ruleOf(node, unit);
  if (rule !== undefined) return ruleReader(unit, rule);
  return unit.request("read", `alone ${signatureOf(node, context)}`, hintOf(node, unit, hint), (name) => {
    const around = surroundings(node, context, ["r", "pos"]);
    const reader = `rt.Reader<${inputType(unit.program.facts.carrierOf(node))}>`;
    readWhole(node, "read", { ...around, claims: new Map() });
    const given = [{ name: "r", type: reader }, { name: "pos", type: "number" }, ...around.scope];
    return declareFunction(name, given, "unknown", around.body, node);
  });
}

/** An `rt.ScopedWrite`. There is none for a node that names places outside it, which only a writer has. */
export function scopedWriter(node: Node, context: Describing, hint?: string): string | undefined {
  const { unit } = context;
  const free = freeVariablesOf(node);
  const isMeasuring = allExpressionsOf(node)
    .flatMap(layoutsIn)
    .some(({ first }) => free.has(first));
  const solves = descendantsOf(node).some((part) =>
    free.has(unit.program.plan.solutions.get(part)?.variable as never),
  );
  if (isMeasuring || solves || unit.program.roundTrip.hasTargets(node)) return undefined;
  const rule = ruleOf(node, unit);
  if (rule !== undefined) return ruleWriter(unit, rule);
  return unit.request("write", `alone ${signatureOf(node, context)}`, hintOf(node, unit, hint), (name) => {
    const around = surroundings(node, context, ["w", "pos", "value"]);
    write(node, { code: "value" }, writingIn({ ...around, places: new Map() }, node));
    around.body.add("return pos;");
    const given = [
      { name: "w", type: "rt.Writer" },
      { name: "pos", type: "number" },
      { name: "value", type: "unknown" },
      ...around.scope,
    ];
    return declareFunction(name, given, "number", around.body, node);
  });
}
