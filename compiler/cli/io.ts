import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import { AtomicFile, type Chunk } from "../node/atomic-file.ts";
import { readBytes } from "../node/files.ts";
import { systemProblem } from "../node/problem.ts";
import { guardDrafts, heedInterruption } from "./interrupt.ts";
import { paintJson } from "./json.ts";
import { wantsColor } from "./report.ts";
import { clearStatus, isStatusDue, megabytes, showStatus } from "./status.ts";

export interface Input {
  /** For messages. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** From this many bytes on, the work takes long enough to say what is going on. */
const LARGE = 2e6;

export function standardInput(): typeof process.stdin {
  if (process.stdin.isTTY) console.error("Reading from the keyboard; end with Ctrl+D.");
  return process.stdin;
}

async function readAll(file: string | undefined): Promise<Input> {
  if (file !== undefined && file !== "-") return { name: file, bytes: readBytes(file) };
  try {
    return { name: "standard input", bytes: await buffer(standardInput()) };
  } catch (error) {
    throw systemProblem("cannot read standard input", error);
  }
}

/** Without a file, or for `-`, standard input. */
export async function readInput(file: string | undefined): Promise<Input> {
  const input = await readAll(file);
  if (input.bytes.length >= LARGE) showStatus(`reading ${megabytes(input.bytes.length)} of ${input.name}…`);
  return input;
}

/** /dev/stdout may be a link to a file that the shell has open, which must not be replaced. */
function isStandardOutput(file: string | undefined): file is undefined | "-" | "/dev/stdout" {
  return file === undefined || file === "-" || file === "/dev/stdout";
}

export function isTerminal(file: string | undefined): boolean {
  return isStandardOutput(file) && process.stdout.isTTY === true;
}

type Chunks<Each = Chunk> = Iterable<Each> | AsyncIterable<Each>;

/** A stream shows its own progress. */
function* withProgress(chunks: Iterable<Chunk>): Generator<Chunk> {
  let size = 0;
  for (const chunk of chunks) {
    size += chunk.length;
    if (size >= LARGE && isStatusDue()) showStatus(`writing ${megabytes(size)}…`);
    yield chunk;
  }
}

async function writeFile(file: string, chunks: Chunks): Promise<void> {
  guardDrafts();
  const output = new AtomicFile(file);
  try {
    for await (const chunk of chunks) {
      output.write(chunk);
      await heedInterruption();
    }
    output.commit();
  } finally {
    output.discard();
    await heedInterruption();
  }
}

/** Without a file, or for `-`, standard output. A file changes only once all of `chunks` is there. */
export async function writeOutput(file: string | undefined, chunks: Chunks): Promise<void> {
  if (isTerminal(file)) clearStatus();
  const all = isTerminal(file) || Symbol.asyncIterator in chunks ? chunks : withProgress(chunks);
  if (!isStandardOutput(file)) await writeFile(file, all);
  else for await (const chunk of all) if (!process.stdout.write(chunk)) await once(process.stdout, "drain");
  clearStatus();
}

/** The same for the pieces of `jsonChunks`, in colour where that is wanted. */
export function writeJson(file: string | undefined, chunks: Chunks<string>): Promise<void> {
  async function* painted(): AsyncGenerator<string> {
    for await (const chunk of chunks) yield paintJson(chunk);
  }
  return writeOutput(file, isStandardOutput(file) && wantsColor(process.stdout) ? painted() : chunks);
}
