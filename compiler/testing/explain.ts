import type { Codec } from "../../runtime/codec.ts";
import { equal } from "../../runtime/equal.ts";
import { type Program, prepare } from "../analyse/program.ts";
import type { Guard } from "../analyse/round-trip/guard.ts";
import type { Extern } from "../core/externs.ts";
import type { Grammar } from "../core/grammar.ts";
import type { Node } from "../core/nodes.ts";
import type { Span } from "../core/span.ts";
import { childrenOf, descendantsOf } from "../core/traverse.ts";
import { runProgram } from "../load.ts";
import { seeded } from "./dice.ts";
import { throughExterns } from "./difference.ts";
import { type Misread, misreadOf } from "./round-trips.ts";
import { type Sample, Sampler } from "./sampler.ts";
import { orFail, Subject } from "./subject.ts";

/** What `format` checks at one place of a grammar, for one reason. */
export interface Check {
  readonly span: Span;
  readonly reason: string;
  /** Whether it always reads the whole output again, and not only a stretch at that place. */
  readonly rereadsAll: boolean;
  /** What would go wrong without it, if such a value was found. */
  misread?: Misread | undefined;
}

export interface Explanation {
  readonly name: string;
  /** None if the export is proved. */
  readonly checks: readonly Check[];
}

/** A check with the guards that make it up: a rule that is put in several places has one in each. */
type Site = readonly [check: Check, guards: (readonly [Node, Guard])[]];

const ALTERNATIVE = /(?<=^alternative )\d+/;

const either = (words: readonly string[]): string =>
  [words.slice(0, -1).join(", "), words.at(-1)].filter(Boolean).join(" or ");

function sitesOf({ facts, roundTrip }: Program, rule: string): Site[] {
  const sites = new Map<string, Site>();
  const nodes = new Set([facts.rules.get(rule)?.body as Node]);
  for (const node of nodes) {
    for (const part of node.kind === "call" ? [facts.callee(node).body] : childrenOf(node)) nodes.add(part);
    for (const guard of roundTrip.guards.get(node) ?? []) {
      // All the alternatives that may shadow this one make one check.
      const key = JSON.stringify([node.span, guard.reason.replace(ALTERNATIVE, "")]);
      const [check, guards] = sites.get(key) ?? [
        { span: node.span, reason: guard.reason, rereadsAll: false },
        [],
      ];
      guards.push([node, guard]);
      const numbers = new Set(guards.flatMap(([, { reason }]) => ALTERNATIVE.exec(reason)?.[0] ?? []));
      const reason = guard.reason.replace(ALTERNATIVE, either([...numbers]));
      sites.set(key, [{ ...check, reason, rereadsAll: check.rereadsAll || guard.kind === "whole" }, guards]);
    }
  }
  return [...sites.values()].sort(
    ([{ span: a }], [{ span: b }]) => a.file.localeCompare(b.file) || a.start - b.start || a.end - b.end,
  );
}

/** Whether `codec` refuses a sample that was written without checks, or writes it in another way. */
function isStoppedBy(codec: Codec, { value, output }: Sample): boolean {
  return !equal(
    output,
    orFail(() => codec.format(value)),
  );
}

const DRAWS = 1500;
const MOST_MISREADS = 60;
/** These bound the search on a large grammar: in rolls of the dice, and in nodes that are compiled. */
const MOST_DRAWN = 150_000;
const MOST_COMPILED = 12_000;

/** Finds values that are misread without any check, and then which check stands in the way of which. */
function findMisreads(program: Program, rule: string, sites: readonly Site[], subject: Subject): void {
  const size = [...program.facts.rules.values()].flatMap(({ body }) => descendantsOf(body)).length;
  let compiled = 0;
  const keeping = (kept: readonly Site[]): Codec => {
    compiled += size;
    const guards = new Map<Node, Guard[]>();
    for (const [node, guard] of kept.flatMap(([, own]) => own))
      guards.set(node, [...(guards.get(node) ?? []), guard]);
    return runProgram({ ...program, roundTrip: { ...program.roundTrip, guards } }, rule, subject.externs);
  };
  const unchecked = keeping([]);
  const sampler = new Sampler(subject, rule, unchecked);
  const misread = (sample: Sample): Misread | undefined =>
    misreadOf(unchecked, sample, subject.once(throughExterns, rule));
  const source = seeded(1);
  const misreads: Sample[] = [];
  for (
    let draws = 0;
    draws < DRAWS && misreads.length < MOST_MISREADS && sampler.work < MOST_DRAWN;
    draws++
  ) {
    const sample = sampler.attempt(source);
    if (sample && misread(sample)) misreads.push(sample);
  }
  misreads.sort((a, b) => a.tape.length - b.tape.length);

  const assign = (
    group: readonly Site[],
    suspects: readonly Sample[],
    isExcused: (sample: Sample) => boolean,
  ): ((sample: Sample) => boolean) => {
    if (group.length === 0 || suspects.length === 0 || compiled > MOST_COMPILED) return () => false;
    const codec = keeping(group);
    const stops = (sample: Sample): boolean => !isExcused(sample) && isStoppedBy(codec, sample);
    const stopped = suspects.filter(stops);
    const [[check], [first]] = [group[0] as Site, stopped];
    if (group.length > 1) {
      assign(group.slice(0, group.length >> 1), stopped, isExcused);
      assign(group.slice(group.length >> 1), stopped, isExcused);
    } else if (first) {
      // The best example is misread even with all other nearby checks in place.
      const others = keeping(sites.filter(([other]) => other !== check && !other.rereadsAll));
      const needsIt = (sample: Sample): boolean => !isStoppedBy(others, sample);
      const own = stopped.find(needsIt);
      const serves = (sample: Sample): boolean =>
        !!misread(sample) && stops(sample) && (!own || needsIt(sample));
      check.misread = misread(sampler.shrink(own ?? first, serves, MOST_DRAWN / 5));
    }
    return stops;
  };
  // Reading all again stops any misread, so it gets only those that no nearer check accounts for.
  const stoppedNearby = assign(
    sites.filter(([check]) => !check.rereadsAll),
    misreads,
    () => false,
  );
  assign(
    sites.filter(([check]) => check.rereadsAll),
    misreads,
    stoppedNearby,
  );
}

/** The run-time checks of each export. Without `externs`, no misread values are looked for. */
export function explainExports(
  grammar: Grammar,
  externs: ReadonlyMap<Extern, unknown> | undefined,
): Explanation[] {
  const exports = grammar.entries.filter(({ exported }) => exported);
  const program = prepare(
    grammar,
    exports.map(({ rule }) => rule),
  );
  const subject = externs && new Subject(grammar, externs);
  return exports.map(({ name, rule }) => {
    const sites = sitesOf(program, rule);
    if (subject && sites.length > 0) findMisreads(program, rule, sites, subject);
    return { name, checks: sites.map(([check]) => check) };
  });
}
