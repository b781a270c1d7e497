import { fallbacksOf } from "../../analyse/round-trip/tables.ts";
import { groupsOf } from "../../analyse/shapes.ts";
import {
  ALL_BYTES,
  type CharSet,
  intersect,
  isSubset,
  overlaps,
  subtract,
  unite,
} from "../../core/char-set.ts";
import type { Choice, Node } from "../../core/nodes.ts";
import { isPlainBlock, isVerified, partsOf } from "../../core/traverse.ts";
import { charTest, SURROGATES, UNITS, unitsOf } from "../char-tests.ts";
import { all, any, hex, printData, quote } from "../code.ts";
import { PURE, type Unit } from "../unit.ts";
import { checkpoint, type Next, onward, type Reading, unitAt } from "./context.ts";
import { allow, expect, failWith, giveUp, tell, within } from "./failing.ts";
import { refuseBy } from "./look.ts";
import { type Destination, read, readInto } from "./node.ts";
import {
  isAside,
  labelsOf,
  leadingPath,
  mayObject,
  neverFails,
  neverMatches,
  type Opening,
  openingOf,
} from "./openings.ts";

/** An alternative, and the emitter of all that is done if it is tried. */
export interface Option extends Opening {
  readonly node: Node;
  /** What else must hold for it to be tried. */
  readonly condition?: string;
  /** It may fail although its node has matched. */
  readonly isUnsure?: boolean;
  take(context: Reading): void;
}

/** From this many branches on, a jump table is quicker than a chain of tests. */
const MANY_BRANCHES = 8;
/** From this many on, single units are the cases of a `switch`. */
const SOME_BRANCHES = 4;

const isFew = (set: CharSet): boolean => set.length <= 2 && set.every(([low, high]) => low === high);

export function peek(context: Reading): Next {
  if (context.next) return context.next;
  const code = context.body.constant("next", `pos < ${context.limit} ? ${unitAt(context)} : -1`, "number");
  return { code, set: unitsOf(context.carrier), mayEnd: true };
}

export function testNext({ unit }: Reading, next: Next, set: CharSet): string {
  return charTest(unit, next.code, set, next.set, next.mayEnd);
}

export const narrowed = (next: Next, set: CharSet): Next => ({
  code: next.code,
  set: intersect(next.set, set),
  mayEnd: false,
});

const mayBothStart = (a: Option, b: Option): boolean =>
  !a.starts || !b.starts || a.mayRefuseAnywhere || b.mayRefuseAnywhere || overlaps(a.starts, b.starts);

/** Whether a node matches wherever its first unit does. */
function isDecidedAtOnce(node: Node, unit: Unit): boolean {
  if (node.kind === "literal")
    return (
      node.units.length === 1 && !overlaps([[node.units[0] as number, node.units[0] as number]], SURROGATES)
    );
  if (node.kind === "char")
    return isSubset(node.set, subtract(UNITS, SURROGATES)) && subtract(node.set, ALL_BYTES).length <= 3;
  if (node.kind === "choice") return node.alternatives.every((part) => isDecidedAtOnce(part, unit));
  if (node.kind === "focus") return !isVerified(node.value) && isDecidedAtOnce(node.body, unit);
  if (node.kind === "repeat")
    return !node.count && !node.stop && !node.until && isDecidedAtOnce(node.item, unit);
  if (
    node.kind !== "block" ||
    !isPlainBlock(node) ||
    node.items.some(({ focus }) => focus && isVerified(focus))
  )
    return false;
  const [first, ...others] = partsOf(node);
  return !!first && isDecidedAtOnce(first, unit) && others.every((part) => neverFails(part, unit));
}

/** The state of one decision. With `leaves`, an option that is taken jumps away by itself. */
interface Decision {
  readonly node: Node;
  readonly leaves: boolean;
  /** Runs where no option is left. */
  otherwise(context: Reading): void;
}

/** Tries `options` in order. One that no later one could replace fails the whole decision directly. */
function tryInOrder(
  options: readonly Option[],
  context: Reading,
  decision: Decision,
  done?: () => string,
): void {
  const { body, unit, next } = context;
  const [option, ...later] = options;
  if (!option) {
    decision.otherwise(context);
    return;
  }
  const { node, starts } = option;
  const fits = next && starts ? testNext(context, next, starts) : "true";
  const isOpen = option.mayRefuseAnywhere && context.trace;
  const test = all([
    isOpen ? any([fits, `${context.trace?.name} !== undefined`]) : fits,
    option.condition ?? "true",
  ]);
  if (neverMatches(node, unit)) {
    if (context.trace && test !== "false") refuseBy(node, context, isOpen ? "true" : test);
    tryInOrder(later, context, decision, done);
    return;
  }
  const inside = { ...context, next: next && starts && !isOpen ? narrowed(next, starts) : next };
  const isSure =
    !option.isUnsure &&
    (neverFails(node, unit) || (!!next && !!starts && !isOpen && isDecidedAtOnce(node, unit)));
  const isLast = !option.isUnsure && !later.some((other) => mayBothStart(option, other));
  const left =
    next && starts && !option.condition && !isOpen ? { ...next, set: subtract(next.set, starts) } : next;
  const afterwards = { ...context, next: left };
  if (isSure || isLast) {
    const rest = (): void => tryInOrder(later, afterwards, decision, done);
    if (!decision.leaves || test === "true")
      body.branches([
        [test, () => option.take(inside)],
        ["true", rest],
      ]);
    else {
      body.branches([[test, () => option.take(inside)]]);
      rest();
    }
    return;
  }
  const attempt = (finish: (() => string) | undefined): void => {
    let mayFail = true;
    body.branches([
      [
        test,
        () => {
          const mark = checkpoint(context, decision.node);
          mayFail = body.labelled("alternative", (exit) => {
            option.take({ ...inside, exit: () => [exit()] });
            if (finish) body.add(finish());
          });
          if (mayFail) mark.restore();
        },
      ],
    ]);
    if (mayFail || test !== "true") tryInOrder(later, mayFail ? context : afterwards, decision, finish);
  };
  if (decision.leaves || done) attempt(done);
  else body.labelled("choice", attempt);
}

function jumpTable(
  branches: readonly { set: CharSet; emit(): void }[],
  next: Next,
  context: Reading,
  otherwise: () => void,
): void {
  const { body, unit } = context;
  const isDirect = branches.every(({ set }) => isFew(set));
  const triples = branches.flatMap(({ set }, index) =>
    set.map(([low, high]) => `${hex(low)}, ${hex(high)}, ${index + 1}`),
  );
  const entry = (): string =>
    `${unit.constant("BRANCHES", `${PURE} rt.branchTable(${triples.join(", ")})`)}[${next.code}]`;
  const inTable = testNext(context, next, ALL_BYTES);
  body.block(
    `switch (${isDirect ? next.code : inTable === "true" ? entry() : `${inTable} ? ${entry()} : 0`})`,
    () => {
      for (const [index, { set, emit }] of branches.entries()) {
        const cases = isDirect ? set.map(([unit]) => hex(unit)) : [index + 1];
        body.block(cases.map((each) => `case ${each}:`).join(" "), () => {
          emit();
          body.add("break;");
        });
      }
      body.block("default:", otherwise);
    },
  );
}

/** Takes the first of `given` that matches. The next unit picks the few that are worth trying. */
export function decide(given: readonly Option[], outer: Reading, decision: Decision): void {
  const { body, unit } = outer;
  const next = given.some(({ starts }) => starts) ? peek(outer) : outer.next;
  const options = given
    .map((option) => ({ ...option, starts: option.starts && next && intersect(option.starts, next.set) }))
    .filter(({ starts, mayRefuseAnywhere }) => starts?.length !== 0 || mayRefuseAnywhere);
  const context = { ...outer, next };
  // What may start anywhere is tried last, and must not cost the others their jump.
  const split =
    options.findLastIndex(
      (option) => option.starts && !option.mayRefuseAnywhere && !neverMatches(option.node, unit),
    ) + 1;
  const [leading, trailing] = [options.slice(0, split), options.slice(split)];
  const groups = groupsOf(leading, mayBothStart);
  if (!next || groups.length < (trailing.length > 0 ? 4 : 2)) tryInOrder(options, context, decision);
  else if (trailing.length > 0) {
    const others: Option = {
      node: decision.node,
      starts: undefined,
      mayRefuseAnywhere: false,
      isUnsure: true,
      take: (inner) =>
        decide(leading, inner, { ...decision, otherwise: (last) => body.add(...giveUp(last)) }),
    };
    tryInOrder([others, ...trailing], context, decision);
  } else {
    const branches = groups.map((group) => {
      const set = unite(...group.map(({ starts }) => starts ?? []));
      return { set, emit: () => tryInOrder(group, { ...context, next: narrowed(next, set) }, decision) };
    });
    const otherwise = (): void => decision.otherwise(context);
    if (
      branches.length >= (branches.every(({ set }) => isFew(set)) ? SOME_BRANCHES : MANY_BRANCHES) &&
      branches.length < 256 &&
      branches.every(({ set }) => isSubset(set, ALL_BYTES))
    ) {
      jumpTable(branches, next, context, otherwise);
      return;
    }
    let left = next;
    const tested = branches.map(({ set, emit }) => {
      const test = testNext(context, left, set);
      left = { ...left, set: subtract(left.set, set) };
      return [test, emit] as const;
    });
    if (!decision.leaves) body.branches([...tested, ["true", otherwise]]);
    else for (const branch of [...tested, ["true", otherwise] as const]) body.branches([branch]);
  }
}

/** Tells the trace what `nodes` start with, since those that cannot match are not even tried. */
export function announce(nodes: readonly Node[], context: Reading, isOptional: boolean): Reading {
  if (context.carrier === "table" || context.isNoted) return context;
  const labels = [...new Set(nodes.flatMap((node) => labelsOf(node, context.unit)))];
  if (isOptional) allow(context, labels);
  else expect({ ...context, ...within(context, leadingPath(nodes, context.unit).map(printData)) }, labels);
  return { ...context, isNoted: true };
}

export function readChoice(node: Choice, outer: Reading, destination: Destination): void {
  const { body, unit } = outer;
  const { facts } = unit.program;
  if (node.alternatives.length === 0) {
    body.add(...failWith(outer, "invalid", "pos", "pos", quote("nothing is accepted here")));
    return;
  }
  const sure = node.alternatives.findIndex((part) => outer.carrier !== "table" && neverFails(part, unit));
  const alternatives = sure < 0 ? node.alternatives : node.alternatives.slice(0, sure + 1);
  const openings = alternatives.map((part) => openingOf(part, unit, !!outer.trace));
  const isQuiet = (part: Node): boolean => sure >= 0 && isAside(part, unit);
  const isAnnounced = openings.some(({ starts }) => starts);
  const context = isAnnounced
    ? announce(
        alternatives.filter((part) => !isQuiet(part)),
        outer,
        sure >= 0,
      )
    : outer;
  const fallbacks = fallbacksOf(node, facts);
  const found = fallbacks.length > 0 && body.constant("found", "r.found");
  const options = alternatives.map((alternative, index): Option => {
    const keys = fallbacks.find((fallback) => fallback.index === index)?.keys;
    const { starts } = openings[index] as Opening;
    const overrules = alternatives.slice(0, index).some((earlier, before) => {
      const other = openings[before] as Opening;
      return (
        unit.once(mayObject)(earlier) &&
        (!starts || !other.starts || other.mayRefuseAnywhere || overlaps(starts, other.starts))
      );
    });
    const overruling: Destination = {
      type: destination.type,
      isWanted: destination.isWanted,
      put(value) {
        tell(context, "overrule", "pos");
        destination.put(value);
      },
    };
    return {
      node: alternative,
      ...(openings[index] as Opening),
      ...(keys && {
        condition: all([
          `r.found === ${found}`,
          keys.length > 0 ? `!rt.hasAnyKey(${context.input}, ${printData(keys)})` : "true",
        ]),
      }),
      take(inner) {
        if (!isQuiet(alternative))
          readInto(alternative, inner, overrules && context.trace ? overruling : destination);
        else {
          const value = read(alternative, { ...inner, trace: undefined }, destination.isWanted);
          allow(onward(inner), []);
          destination.put(value);
        }
      },
    };
  });
  decide(options, context, {
    node,
    leaves: !!destination.returns,
    otherwise: (last) => body.add(...giveUp(last)),
  });
}
