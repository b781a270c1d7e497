import { decodeText } from "../../../runtime/decode.ts";
import { FAIL } from "../../../runtime/read/reader.ts";
import { valueOfJson } from "../../testing/json.ts";
import { showValue } from "../../testing/show.ts";
import { orFail } from "../../testing/subject.ts";
import { runTestLines } from "../../testing/test-lines.ts";
import type { Project } from "../project.ts";
import { type Choice, carried, compiledOf, sessionOf } from "./session.ts";

export interface Tested {
  readonly from: number;
  readonly to: number;
  readonly failure: string | undefined;
}

const LONGEST_INPUT = 10_000;

export async function test(project: Project): Promise<Tested[]> {
  const { grammar, loaded } = await compiledOf(project);
  return runTestLines(grammar, loaded).map(({ span, failure }) => ({
    from: span.start,
    to: span.end,
    failure,
  }));
}

/** Whether the line compiles and passes. Not every value has a spelling. */
async function holds(project: Project, line: string): Promise<boolean> {
  const compiled = await compiledOf({ ...project, text: `${project.text}\n${line}\n` }).catch(
    () => undefined,
  );
  if (!compiled) return false;
  const tests = compiled.grammar.tests.filter(({ span }) => span.start >= project.text.length);
  return runTestLines({ ...compiled.grammar, tests }, compiled.loaded).some(({ failure }) => !failure);
}

/** The strongest line that holds: for the input, or for the value if that was `edited`. */
export async function testLine(
  choice: Choice,
  bytes: Uint8Array,
  edited: string | undefined,
): Promise<string> {
  const session = await sessionOf(choice);
  const { codec, entry, externs, form } = session;
  if ((edited?.length ?? bytes.length) > LONGEST_INPUT) throw new Error("this is too long for a test line");
  const spelled = (value: unknown): string => showValue(value, Number.POSITIVE_INFINITY);
  const sides = (): string[] => {
    if (edited !== undefined) {
      const value = valueOfJson(edited, externs);
      const output = orFail(() => codec.format(value));
      if (output === FAIL) return [`error <- ${spelled(value)}`];
      return ["<->", "<-"].map((arrow) => `${spelled(output)} ${arrow} ${spelled(value)}`);
    }
    const text = form === "text" ? orFail(() => decodeText(bytes)) : FAIL;
    const input = text === FAIL ? carried(session, bytes) : text;
    const result = codec.safeParse(input);
    if (!result.ok) return [`${spelled(input)} -> error`];
    return ["<->", "->"].map((arrow) => `${spelled(input)} ${arrow} ${spelled(result.value)}`);
  };
  for (const each of sides()) {
    const line = `test ${entry.name} ${each}`;
    if (await holds(choice.project, line)) return line;
  }
  throw new Error("a test line cannot spell this value, which holds a date, a Map or an instance of a class");
}
