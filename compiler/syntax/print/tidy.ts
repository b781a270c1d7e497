import { parseFile } from "../parse.ts";
import type { Declaration } from "../tree.ts";
import { declarationDoc } from "./declarations.ts";
import { render } from "./doc.ts";
import { type Entry, list } from "./lists.ts";
import { commentsIn, Source } from "./source.ts";

/** All that tidying must keep: the tree without its places, and the comments. */
function essenceOf(text: string): string | undefined {
  const { declarations, problems } = parseFile(text, "");
  if (problems.length > 0) return undefined;
  const comments = commentsIn(text, declarations).map((comment) => comment.text);
  return JSON.stringify([declarations, comments.sort()], (key, value) => {
    if (typeof value === "number") return key === "start" || key === "end" ? undefined : `number ${value}`;
    return typeof value === "bigint" ? `bigint ${value}` : value;
  });
}

/** A declaration that would lose something, be it a comment in an odd place, stays as it is. */
function tidyDeclaration(original: string): string {
  const { declarations } = parseFile(original, "");
  const source = new Source(original, declarations);
  const entries = declarations.map((each) => entryOf(each, () => declarationDoc(each, source)));
  const tidied = render(list(source, entries));
  if (tidied === original) return original;
  // The tree has neither `readonly` nor the names of an extern's parameters.
  const words = (text: string): string | undefined => text.match(/[\w$]+/g)?.join();
  const keepsWords = declarations[0]?.kind !== "extern" || words(tidied) === words(original);
  return keepsWords && essenceOf(tidied) === essenceOf(original) ? tidied : original;
}

const entryOf = ({ start, end }: Declaration, print: Entry["print"]): Entry => ({ start, end, print });

function tidyOnce(text: string): string {
  const { declarations } = parseFile(text, "");
  const source = new Source(text, declarations);
  const entries = declarations.map((each) =>
    entryOf(each, () => {
      source.take(each.end);
      return tidyDeclaration(text.slice(each.start, each.end));
    }),
  );
  const within = { start: 0, end: text.length };
  const tidied = render(list(source, entries, { keepsBlankLines: true, oneToALine: true, within }));
  return tidied === "" ? "" : `${tidied}\n`;
}

/** A grammar in the one style, with the line ends that it has. `undefined` if it has a syntax error. */
export function tidy(original: string): string | undefined {
  let text = original.replace(/\r\n?/g, "\n").replace(/\n?$/, "\n");
  const essence = essenceOf(text);
  if (essence === undefined) return undefined;
  // Line ends that one pass makes are the author's to the next, which may then decide otherwise.
  for (let passes = 0, before = ""; text !== before && passes < 10; passes++)
    [before, text] = [text, tidyOnce(text)];
  if (essenceOf(text) !== essence) return original;
  return /^[^\n]*\r\n/.test(original) ? text.replaceAll("\n", "\r\n") : text;
}
