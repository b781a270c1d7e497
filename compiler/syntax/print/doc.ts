// Wadler's documents: text with places where a line may end.

export type Doc =
  | string
  | readonly Doc[]
  | { readonly kind: "line"; readonly flat: string }
  | { readonly kind: "indent"; readonly body: Doc }
  | { readonly kind: "group"; readonly body: Doc; readonly isBroken: boolean }
  /** Written only in a broken group. */
  | { readonly kind: "ifBroken"; readonly text: string }
  /** Breaks every group around it, and does not count towards the width. */
  | { readonly kind: "breaking"; readonly text: string };

const WIDTH = 120;

export const line: Doc = { kind: "line", flat: " " };
export const softLine: Doc = { kind: "line", flat: "" };
export const breaking = (text = ""): Doc => ({ kind: "breaking", text });
export const indent = (body: Doc): Doc => ({ kind: "indent", body });
export const ifBroken = (text: string): Doc => ({ kind: "ifBroken", text });
export const group = (body: Doc): Doc => ({ kind: "group", body, isBroken: mustBreak(body) });

const isList = (doc: Doc): doc is readonly Doc[] => Array.isArray(doc);

function mustBreak(doc: Doc): boolean {
  if (typeof doc === "string") return false;
  if (isList(doc)) return doc.some(mustBreak);
  if (doc.kind === "indent") return mustBreak(doc.body);
  return doc.kind === "group" ? doc.isBroken : doc.kind === "breaking";
}

type Task = readonly [depth: number, isBroken: boolean, doc: Doc];

/** Whether `doc`, written flat, and what follows it up to the next end of a line take at most `room`. */
function fits(doc: Doc, following: readonly Task[], room: number): boolean {
  const tasks: Task[] = [[0, false, doc]];
  for (let rest = following.length; room >= 0; ) {
    const task = tasks.pop() ?? following[--rest];
    if (!task) return true;
    const [, isBroken, next] = task;
    if (typeof next === "string") {
      if (next.includes("\n")) return next.indexOf("\n") <= room;
      room -= next.length;
    } else if (isList(next)) for (const part of next.toReversed()) tasks.push([0, isBroken, part]);
    else if (next.kind === "line") {
      if (isBroken) return true;
      room -= next.flat.length;
    } else if (next.kind === "ifBroken") room -= isBroken ? next.text.length : 0;
    else if (next.kind !== "breaking") tasks.push([0, isBroken, next.body]);
  }
  return false;
}

export function render(root: Doc): string {
  const output: string[] = [];
  const tasks: Task[] = [[0, true, root]];
  let column = 0;
  let isLineStart = false;
  const write = (text: string): void => {
    if (text === "") return;
    output.push(isLineStart ? " ".repeat(column) + text : text);
    isLineStart = false;
    column = text.includes("\n") ? text.length - text.lastIndexOf("\n") - 1 : column + text.length;
  };
  for (let task = tasks.pop(); task; task = tasks.pop()) {
    const [depth, isBroken, doc] = task;
    if (typeof doc === "string") write(doc);
    else if (isList(doc)) for (const part of doc.toReversed()) tasks.push([depth, isBroken, part]);
    else if (doc.kind === "indent") tasks.push([depth + 1, isBroken, doc.body]);
    else if (doc.kind === "group")
      tasks.push([depth, doc.isBroken || (isBroken && !fits(doc.body, tasks, WIDTH - column)), doc.body]);
    else if (doc.kind !== "line") write(doc.kind === "breaking" || isBroken ? doc.text : "");
    else if (!isBroken) write(doc.flat);
    else {
      output.push("\n");
      [column, isLineStart] = [2 * depth, true];
    }
  }
  return output.join("");
}
