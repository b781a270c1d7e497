import { reasonOf } from "../errors.ts";
import type { Fields } from "../values.ts";
import { mismatch, OTHER_KIND, protest, type Refusal } from "./refusal.ts";
import type { Job, Write, Writer } from "./writer.ts";

/** No other alternative may go down again, while this refusal gathers its path on the way up. */
function refuseDepth(w: Writer, value: unknown, text: string): -1 {
  w.job.budget.depth = Number.POSITIVE_INFINITY;
  w.job.refusal = { path: [], value, text, form: "message", passed: new Map() };
  return -1;
}

/** Writes one level deeper. */
export function writeNested(w: Writer, write: Write, pos: number, value: unknown): number {
  const { budget } = w.job;
  if (++budget.depth > budget.maxDepth) {
    return refuseDepth(w, value, `the nesting goes beyond the limit of ${budget.maxDepth} (option maxDepth)`);
  }
  let end: number;
  try {
    end = write(w, pos, value);
  } catch (error) {
    // As a refusal, a full stack or another limit gets the path to this value. There is no room to word it here.
    if (w.job.thrown === undefined) throw error;
    w.job.thrown ||= { error };
    return refuseDepth(w, value, "");
  }
  if (end < 0) cutAtCycle(w.job.refusal, value);
  budget.depth--;
  return end;
}

/** For a whole value of a recursive rule: what is thrown deep within it is reported with its path. */
export function recursive(write: Write): Write {
  return (w, pos, value) => {
    const { job } = w;
    job.thrown = false as NonNullable<Job["thrown"]>;
    const end = write(w, pos, value);
    if (!job.thrown) return end;
    // A cycle has words of its own. Another alternative may have written on, in a state that is not to be trusted.
    const last = end < 0 && job.refusal?.passed ? job.refusal : undefined;
    return protest(w, last?.text || reasonOf(job.thrown.error), last?.path);
  };
}

/** If a refusal for depth has come up through `value` before, its path ends where that was. */
function cutAtCycle(refusal: Refusal | undefined, value: unknown): void {
  if (!refusal?.passed || typeof value !== "object") return;
  const below = refusal.passed.get(value) ?? refusal.path.length;
  if (below < refusal.path.length) {
    refusal.path.length -= below;
    refusal.text = "the value holds itself";
    refusal.passed.clear();
  }
  refusal.passed.set(value, refusal.path.length);
}

/** The same value, or one that a bijection has only put together again. */
function isRebuilt(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== "object" || typeof b !== "object" || !a || !b || Array.isArray(a) !== Array.isArray(b))
    return false;
  if (Array.isArray(a) && a.length !== (b as unknown[]).length) return false;
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.is((a as Fields)[key], (b as Fields)[key]))
  );
}

/** For a rule that can come round to itself with the same value, as through brackets: it stops that. */
export function once(write: Write): Write {
  return (w, pos, value) => {
    w.job.active ??= [];
    const { active } = w.job;
    for (let index = active.length - 2; index >= 0 && isRebuilt(active[index + 1], value); index -= 2) {
      if (active[index] === write) return mismatch(w, value, OTHER_KIND);
    }
    active.push(write, value);
    const end = write(w, pos, value);
    active.length -= 2;
    return end;
  };
}

/** For a rule that several alternatives try on one value: it remembers a refusal. */
export function remembered(write: Write): Write {
  return (w, pos, value) => {
    const { job } = w;
    const known = job.refused?.get(write)?.get(value);
    if (known) {
      job.refusal = { ...known };
      return -1;
    }
    const end = write(w, pos, value);
    // Where rules around it have the same value, it may only have been stopped from coming round.
    if (end < 0 && typeof value === "object" && !isRebuilt(job.active?.at(-1), value)) {
      job.refused ??= new Map();
      job.refused.set(
        write,
        (job.refused.get(write) ?? new Map()).set(value, { ...(job.refusal as Refusal) }),
      );
    }
    return end;
  };
}
