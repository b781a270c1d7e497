import { grammars } from "fmtc:library";
import { FAIL } from "../../../runtime/read/reader.ts";
import { seeded } from "../../testing/dice.ts";
import { noSampleMessage, Sampler } from "../../testing/sampler.ts";
import { orFail, Subject } from "../../testing/subject.ts";
import type { Project } from "../project.ts";
import { INPUTS } from "./inputs.ts";
import { bytesOf, type Choice, sessionOf } from "./session.ts";

/** The paths of the built-in grammars that have something to run. */
export function examples(): string[] {
  return Object.keys(grammars).filter((path) => /^export \w+( over \w+)? =/m.test(grammars[path] ?? ""));
}

export function example(file: string): Project | undefined {
  return Object.hasOwn(grammars, file) ? { file, text: grammars[file] as string } : undefined;
}

/** In bytes. A drawn offset can make a sample of any size. */
const ROOM = 2000;

/** The largest of a few draws that is still small, as the smallest show little. */
export async function sample(choice: Choice, seed: number): Promise<Uint8Array> {
  const session = await sessionOf(choice);
  const { grammar, loaded, entry, codec } = session;
  const sampler = new Sampler(new Subject(grammar, loaded.externs), entry.rule, codec);
  const source = seeded(seed);
  const drawn: Uint8Array[] = [];
  while (drawn.length < (drawn.some(({ length }) => length <= ROOM) ? 4 : 20)) {
    const found = sampler.sample(source);
    if (!found) break;
    drawn.push(bytesOf(session, found.output));
  }
  drawn.sort((a, b) => a.length - b.length);
  const best = drawn.findLast(({ length }) => length <= ROOM) ?? drawn[0];
  if (!best) throw new Error(noSampleMessage(entry.name));
  return best;
}

/** An input that the rule accepts: ours for a shipped format, or the longest of its `test` lines, or a sample. */
export async function firstInput(choice: Choice): Promise<Uint8Array> {
  const session = await sessionOf(choice);
  const { grammar, entry, codec } = session;
  const ours = INPUTS.get(choice.project.file);
  const written = ours === undefined || typeof ours === "string" ? ours : orFail(() => codec.format(ours));
  const bytes = written === undefined || written === FAIL ? undefined : bytesOf(session, written);
  if (bytes && codec.safeParse(bytes).ok) return bytes;
  const [longest] = grammar.tests
    .filter(({ rule, direction }) => rule === entry.rule && (direction === "both" || direction === "parse"))
    .map(({ input }) => bytesOf(session, input))
    .sort((a, b) => b.length - a.length);
  return longest ?? sample(choice, 1);
}
