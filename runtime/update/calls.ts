import { type Outline, type Outlined, outlineOf, scopeOfCall } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import { generated } from "../describe/spell.ts";
import { type Context, type Output, remembered } from "./context.ts";
import { withLineEnds } from "./leaves.ts";
import { isContainer } from "./likeness.ts";
import { same } from "./same.ts";
import { traitsOf } from "./traits.ts";
import { write } from "./write.ts";

type Call = Outlined<"call">;

/** A level takes some twenty stack frames, so only this many are on the stack at a time. */
const LEVELS = 40;

/** Thrown to have a deep rule written first, on an empty stack. What it has interrupted then starts again. */
class Postponed {
  readonly run: () => void;

  constructor(run: () => void) {
    this.run = run;
  }
}

/** The result of `task`, however deep the rules nest that it writes. */
export function withoutStackLimit<T>(task: () => T): T {
  const pending: (() => void)[] = [];
  for (;;) {
    try {
      if (pending.length === 0) return task();
      pending.at(-1)?.();
      pending.pop();
    } catch (error) {
      if (!(error instanceof Postponed)) throw error;
      pending.push(error.run);
    }
  }
}

function writePostponed(node: Call, value: unknown, old: Span, c: Context): Output {
  const { postponed, active } = c.revision;
  const known = postponed.get(old) ?? [];
  postponed.set(old, known);
  const found = known.find((result) => same(value, result.value));
  if (found) return found.output;
  throw new Postponed(() => {
    active.length = 0;
    known.push({
      value,
      output: writeCall(node, value, old, { ...c, depth: 0, margin: undefined }),
    });
  });
}

export function writeCall(node: Call, value: unknown, old: Span | undefined, c: Context): Output {
  const body = outlineOf(node.rule);
  const inside = { ...c, scope: scopeOfCall(node, c.scope), depth: c.depth + 1 };
  const once = (subject: Span | Outline, compute: () => Output): Output =>
    c.revision.derived ? c.revision.derived.once(node, subject, value, inside, compute) : compute();
  const standsAlone = !node.args && !node.placed && !node.targets;
  const isDeep = c.depth >= LEVELS && standsAlone;
  const broken = c.revision.lines?.(node, value, c.imitating ? undefined : old, c);
  if (broken !== undefined) return broken;
  if (old && !c.imitating) {
    if (isDeep) return writePostponed(node, value, old, c);
    const compute = (): Output => write(body, value, old.parts?.[0], inside);
    return c.continued || !isContainer(old.value) ? compute() : once(old, compute);
  }
  // Only old input is followed to any depth: generated code knows the limit for a new value.
  const followsLayout =
    !isDeep &&
    (old ||
      c.plain ||
      (c.place && c.revision.layout && traitsOf(node).hasSpace) ||
      c.donors ||
      c.lineEnd !== "\n");
  if (node.write && !followsLayout) return withLineEnds(node, generated(node, value, c), value, c);
  const { active } = c.revision;
  let index = active.length - 2;
  // Through brackets, a rule can come round to itself with the same value.
  for (; index >= 0 && Object.is(active[index + 1], value); index -= 2)
    if (active[index] === body && !node.args) return undefined;
  if (index > 0 && isContainer(value) && active.lastIndexOf(value, index) >= 0)
    throw new Error("a cyclic value");
  const compute = (): Output => {
    active.push(body, value);
    const output = write(body, value, old?.parts?.[0], inside);
    active.length -= 2;
    return output;
  };
  const dependsOnValueAlone =
    standsAlone && !old && !c.donors && isContainer(value) && active.at(-1) !== value;
  return dependsOnValueAlone
    ? remembered(c, body, value, compute)
    : old || c.donors || standsAlone || !isContainer(value) || active.at(-1) === value
      ? compute()
      : once(body, compute);
}
