import { partsInWindow } from "../../analyse/round-trip/analyse.ts";
import type { At, BitFields, Node, Window } from "../../core/nodes.ts";
import { expressionsOf, layoutsIn, variablesIn } from "../../core/traverse.ts";
import { printNumber } from "../expressions.ts";
import type { Unit } from "../unit.ts";
import { held, type Value } from "../values.ts";
import { checkpoint, judging } from "./alternatives.ts";
import { protestIf, reserve, scopeOf, type Writing, writeThrough } from "./context.ts";
import { closure } from "./functions.ts";
import { defersChecks } from "./guards.ts";
import { write } from "./node.ts";
import { writeCount } from "./primitives.ts";
import { agree, solved } from "./sites.ts";

/** Whether what a node writes depends on where in its window it stands. */
export const isPositional = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching(
    (node) =>
      node.kind === "at" ||
      (node.kind === "padding" && node.aligns) ||
      expressionsOf(node)
        .flatMap(layoutsIn)
        .some(({ measure }) => measure === "offsetOf"),
    partsInWindow,
  );

/** Emits `emit` with the window starting at `start`, if `node` cares. */
export function withOrigin(
  node: Node,
  start: string,
  context: Writing,
  emit: (context: Writing) => void,
): void {
  const { body, unit } = context;
  if (!unit.once(isPositional)(node)) {
    emit(context);
    return;
  }
  const leave = `w.start = ${body.constant("outerStart", "w.start")};`;
  body.add(`w.start = ${start};`);
  emit({ ...context, fail: (call) => [leave, ...context.fail(call)] });
  body.add(leave);
}

export function writeWindow(node: Window, outer: Writing, emit: (context: Writing) => void): void {
  const { body, unit, carrier } = outer;
  const context = { ...outer, hasRoom: false };
  const start = body.constant("start", "pos");
  const firstCheck = body.constant("firstCheck", "w.checks.length");
  withOrigin(node.body, "pos", context, (within) => {
    if (!unit.program.roundTrip.hasTargets(node.body)) emit(within);
    else {
      // Each round solves the locals afresh, as their values may depend on the offsets.
      const mark = checkpoint(node, within);
      const round = closure(node.body, within, (own) => {
        mark.restore();
        emit(own);
      });
      writeThrough(within, `rt.withTargets(${round})(w, pos, undefined)`);
    }
  });
  if (unit.once(defersChecks)(node.body)) body.add(`rt.runChecks(w, ${firstCheck}, ${start}, pos);`);
  const size = body.constant(
    "size",
    carrier === "text" ? `rt.utf8Length(w.buffer, ${start}, pos)` : `pos - ${start}`,
  );
  agree(node, node.size, size, carrier === "text" ? "characters" : "bytes", judging(node, context));
}

/** The argument that ties the targets whose offsets come from one solved local, where there are several. */
function tieOf(node: At, { unit, variables }: Writing): string {
  const { plan, roundTrip } = unit.program;
  const targets = unit.nodes.filter((other) => other.kind === "at");
  const named = variablesIn(node.offset);
  const solved = targets.flatMap((target) => plan.solutions.get(target)?.variable ?? []);
  const variable = named.find((each) => solved.includes(each));
  const users = targets.filter(({ offset }) => variable && variablesIn(offset).includes(variable));
  if (!variable || !users.some((user) => roundTrip.guards.has(user))) return "";
  return `, "${solved.indexOf(variable)} " + ${variables.get(variable)}`;
}

export function writeAt(node: At, given: Value, outer: Writing): void {
  const { body, unit, variables } = outer;
  const context = { ...outer, hasRoom: false };
  const value = given.constant ? given : held(body, given, "target");
  const solution = unit.program.plan.solutions.get(node);
  const local = solution && variables.get(solution.variable);
  let grid = "undefined";
  if (solution && local) {
    // An offset that an earlier use has fixed is told, not chosen.
    const steps = `[${[solution.scale, solution.offset].map((part) => printNumber(part, scopeOf(context))).join(", ")}]`;
    grid = body.constant("grid", `${local} === undefined ? ${steps} : undefined`, "rt.Grid | undefined");
    body.add(
      `if (${grid}) ${local} = ${solved(solution, node.offset, `rt.nextOffset(w, pos, ${grid})`, context)};`,
    );
  }
  const offset = writeCount(node.offset, context, "offset");
  const target = closure(node.body, context, (own) => write(node.body, value, own));
  writeThrough(context, `rt.writeTarget(w, pos, ${offset}, ${grid}, ${target}${tieOf(node, context)})`);
}

export function writeBitFields(node: BitFields, value: Value, context: Writing): void {
  const { body, unit } = context;
  const { facts } = unit.program;
  if (facts.isFlat(node.body)) reserve(context, `${facts.leastSize(node)}`);
  body.add("pos *= 8;");
  withOrigin(node.body, "pos", { ...context, carrier: node.order, hasRoom: true }, (within) =>
    write(node.body, value, within),
  );
  if (!facts.hasFixedSize(node.body) || facts.leastSize(node.body) % 8 !== 0)
    protestIf(context, "pos % 8 !== 0", "the bit fields do not fill whole bytes");
  body.add("pos /= 8;");
}
