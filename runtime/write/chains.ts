import { type Chained, type ChainForm, type Opener, unfoldWith } from "../chains.ts";
import { property } from "../equal.ts";
import type { Path } from "../errors.ts";
import type { Fields } from "../values.ts";
import { relocated } from "./refusal.ts";
import type { Writer } from "./writer.ts";

export function unfold(w: Writer, value: unknown, form: ChainForm, open: Opener): Chained | undefined {
  const parts = unfoldWith(value, form, open);
  // Finding that a tree is no link may have left a refusal.
  w.job.refusal = undefined;
  return parts;
}

/** The field of a link that leads on, and its other fields in the order that they are met from the root. */
const FIELDS = {
  left: ["left", "right", "op"],
  right: ["right", "left", "op"],
  postfix: ["operand", "suffix"],
} as const;

/** Where `holder` has `part`, not far down. */
function placeOf(part: unknown, holder: unknown, depth = 3): Path | undefined {
  const entries = depth > 0 && typeof holder === "object" ? Object.entries(holder ?? {}) : [];
  const stepOf = (key: string): string | number => (Array.isArray(holder) ? Number(key) : key);
  const near = entries.find(([, value]) => Object.is(value, part));
  if (near) return [stepOf(near[0])];
  for (const [key, value] of entries) {
    const path = placeOf(part, value, depth - 1);
    if (path) return [stepOf(key), ...path];
  }
  return undefined;
}

/** A path into `link` as one into the `tree` that a bijection made it from, as far as their parts are the same. */
function pathInTree(path: Path, link: unknown, tree: unknown): Path {
  let part = link;
  for (const [index, step] of path.entries()) {
    part = property(part, step);
    const place = Object.is(property(tree, step), part) ? [step] : placeOf(part, tree);
    if (place) return [...place, ...path.slice(index + 1)];
  }
  return [];
}

/** The last refusal was of the part `index` of what `unfold` gave. */
export function inChain(
  w: Writer,
  value: unknown,
  form: ChainForm,
  open: Opener,
  index: number,
  path: Path = [],
): -1 {
  const { refusal } = w.job;
  const [onward, ...others] = FIELDS[form];
  const last = (unfoldWith(value, form, open) as Chained).length - 1;
  let left = form === "right" ? index : last - index;
  const steps = [...path];
  let tree = value;
  let inner = refusal?.path ?? [];
  for (let link: Fields | undefined = open(tree); link; link = open(tree)) {
    const name = others[left];
    if (name) inner = pathInTree([name, ...inner], link, tree);
    if (name) break;
    steps.push(...pathInTree([onward], link, tree));
    tree = link[onward];
    left -= others.length;
  }
  w.job.refusal = refusal;
  return relocated(w, () => steps.concat(inner));
}
