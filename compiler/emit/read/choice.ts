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
import { isSequential } from "../../core/facts.ts";
import type { Choice, Look, Match, Node } from "../../core/nodes.ts";
import { charTest, firstUnits, SURROGATES, UNITS, unitsOf } from "../char-tests.ts";
import { all, any, hex, not, printData } from "../code.ts";
import { printExpression } from "../expressions.ts";
import { PURE } from "../unit.ts";
import { held, matchPattern, NOTHING, type Value } from "../values.ts";
import { checkpoint, failIf, type Next, onward, type Reading, scopeOf, unitAt } from "./context.ts";
import { read } from "./node.ts";

/** An alternative, with the units that it can start with; `undefined` if that says nothing. */
interface Option {
  readonly node: Node;
  readonly starts: CharSet | undefined;
}

/** From this many branches on, a jump table is quicker than a chain of tests. */
const MANY_BRANCHES = 8;

export function startsOf(node: Node, { unit, carrier }: Reading): CharSet | undefined {
  const { set, open } = unit.program.facts.first(node);
  return open || !isSequential(carrier) ? undefined : firstUnits(set, carrier);
}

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
  !a.starts || !b.starts || overlaps(a.starts, b.starts);

/** Tries `options` in order. One that no later one could replace fails the whole choice directly. */
function readInOrder(
  node: Choice,
  options: readonly Option[],
  context: Reading,
  take: (option: Node, context: Reading) => void,
): void {
  const { body, unit } = context;
  const [only] = options;
  if (
    only &&
    options.length === 1 &&
    (!only.starts || !context.next || testNext(context, context.next, only.starts) === "true")
  ) {
    take(only.node, context);
    return;
  }
  const mark = checkpoint(context, node);
  const found = context.carrier === "table" ? body.constant("found", "r.found") : undefined;
  body.labelled("choice", (exit) => {
    let { next } = context;
    for (const [index, option] of options.entries()) {
      const keys = fallbacksOf(node, unit.program.facts).find(
        (fallback) => node.alternatives[fallback.index] === option.node,
      )?.keys;
      const test = all([
        next && option.starts ? testNext(context, next, option.starts) : "true",
        keys ? `r.found === ${found}` : "true",
        keys && keys.length > 0 ? `!rt.hasAnyKey(${context.input}, ${printData(keys)})` : "true",
      ]);
      const inside = { ...context, next: next && option.starts ? narrowed(next, option.starts) : next };
      const isLast = !options.slice(index + 1).some((later) => mayBothStart(option, later));
      let mayFail = false;
      const attempt = (): void => {
        if (isLast) {
          take(option.node, inside);
          body.add(exit());
          return;
        }
        mayFail = body.labelled("alternative", (giveUp) => {
          take(option.node, { ...inside, fail: () => [giveUp()] });
          body.add(exit());
        });
        if (mayFail) mark.restore();
      };
      body.branches([[test, attempt]]);
      if (test === "true" && !mayFail) return;
      if (next && option.starts && !mayFail) next = { ...next, set: subtract(next.set, option.starts) };
    }
    body.add(...context.fail());
  });
}

export function readChoice(node: Choice, outer: Reading, wanted: boolean): Value {
  const { body, unit } = outer;
  const value = wanted ? body.variable(outer.hint) : undefined;
  const take = (alternative: Node, context: Reading): void => {
    const { code } = read(alternative, context, wanted);
    if (value) body.assign(value, code);
  };
  const candidates = node.alternatives.map(
    (alternative): Option => ({ node: alternative, starts: startsOf(alternative, outer) }),
  );
  const next = candidates.some(({ starts }) => starts) ? peek(outer) : outer.next;
  const options = candidates
    .map((option) => ({ ...option, starts: option.starts && next && intersect(option.starts, next.set) }))
    .filter(({ starts }) => starts?.length !== 0);
  const context = { ...outer, next };
  const groups = groupsOf(options, mayBothStart);
  if (!next || groups.length < 2) readInOrder(node, options, context, take);
  else {
    const branches = groups.map((group) => {
      const set = unite(...group.map(({ starts }) => starts ?? []));
      return { set, emit: () => readInOrder(node, group, { ...context, next: narrowed(next, set) }, take) };
    });
    const refuse = (): void => body.add(...context.fail());
    if (
      branches.length >= MANY_BRANCHES &&
      branches.length < 256 &&
      branches.every(({ set }) => isSubset(set, ALL_BYTES))
    ) {
      const triples = branches.flatMap(({ set }, index) =>
        set.map(([low, high]) => `${hex(low)}, ${hex(high)}, ${index + 1}`),
      );
      const table = unit.constant("BRANCHES", `${PURE} rt.branchTable(${triples.join(", ")})`);
      const inTable = testNext(context, next, ALL_BYTES);
      body.block(
        `switch (${inTable === "true" ? "" : `${inTable} ? `}${table}[${next.code}]${inTable === "true" ? "" : " : 0"})`,
        () => {
          for (const [index, { emit }] of branches.entries()) {
            body.block(`case ${index + 1}:`, () => {
              emit();
              body.add("break;");
            });
          }
          body.block("default:", refuse);
        },
      );
    } else {
      let left = next;
      const tested = branches.map(({ set, emit }) => {
        const test = testNext(context, left, set);
        left = { ...left, set: subtract(left.set, set) };
        return [test, emit] as const;
      });
      body.branches([...tested, ["true", refuse]]);
    }
  }
  return value ? { code: value } : NOTHING;
}

export function readMatch(node: Match, context: Reading, wanted: boolean): Value {
  const { body } = context;
  const subject = held(body, { code: printExpression(node.subject, scopeOf(context)) }, "subject");
  const value = wanted ? body.variable(context.hint) : undefined;
  const arms = node.arms.map(({ patterns, body: arm }) => {
    const emit = (): void => {
      const { code } = read(arm, context, wanted);
      if (value) body.assign(value, code);
    };
    return [any(patterns.map((pattern) => matchPattern(pattern, subject))), emit] as const;
  });
  body.branches([...arms, ["true", () => body.add(...context.fail())]]);
  return value ? { code: value } : NOTHING;
}

/** A test for a node that looks at one unit only. */
function matchesHere(node: Node, context: Reading): string | undefined {
  const { carrier, limit } = context;
  if (!isSequential(carrier)) return undefined;
  if (node.kind === "look" && !node.body) return `pos === ${limit}`;
  const [unit = 0, ...more] = node.kind === "literal" ? node.units : [0, 0];
  const set: CharSet | undefined =
    node.kind === "char" ? node.set : more.length === 0 ? [[unit, unit]] : undefined;
  return set && isSubset(set, subtract(UNITS, SURROGATES))
    ? testNext(context, peek(context), set)
    : undefined;
}

export function readLook(node: Look, outer: Reading): undefined {
  const { body } = outer;
  const context = onward(outer, { next: outer.next });
  if (!node.body) {
    if (context.carrier !== "table") failIf(context, `pos < ${context.limit}`);
    return;
  }
  const looked = node.body;
  const matches = matchesHere(looked, context);
  if (matches) {
    failIf(context, node.wanted ? not(matches) : matches);
    return;
  }
  const mark = checkpoint(context, node);
  if (node.wanted) {
    read(looked, context, false);
    body.add(`pos = rt.retreat(r, pos, ${mark.start});`);
    return;
  }
  body.labelled("absent", (exit) => {
    read(looked, { ...context, fail: () => [exit()] }, false);
    body.add(...context.fail());
  });
  mark.restore();
}
