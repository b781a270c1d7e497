import { expect } from "vitest";
import { frontEnd } from "../../compiler/front-end.ts";
import { inspectorOf } from "../../compiler/inspect/inspect.ts";
import { kindOf, listOf } from "../../compiler/inspect/row.ts";
import { isDerived, Kind, offsetText, sizeText, UNPLACED } from "../../compiler/inspect/rows.ts";
import { nameText, valueText } from "../../compiler/inspect/values.ts";
import { load } from "../../compiler/load.ts";
import { nodeHost } from "../../compiler/node/host.ts";
import { importExtern } from "../../compiler/node/import-extern.ts";

export const hex = (digits) => Buffer.from(digits.replaceAll(" ", ""), "hex");

export async function open(source, file = "sample.fmt") {
  const { grammar, diagnostics } = frontEnd(source, { file, host: nodeHost });
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return {
    grammar,
    entry: grammar.entries.find(({ exported }) => exported),
    loaded: await load(grammar, { importExtern }),
  };
}

/** Each row below the root as "OFFSET+SIZE path = value", where `<-` marks a derived field and `?` no place. */
export async function rowsOf(source, input, options = {}) {
  const { root, content } = inspectorOf(await open(source))(Buffer.from(input), options);
  const isText = typeof content === "string";
  const below = (parent, path) =>
    listOf(parent.inside).flatMap((row) => {
      const own = kindOf(row) === Kind.failure ? `${path}✗` : path + nameText(row);
      const inside = below(row, `${own}/`);
      const value = valueText(row, inside.length > 0);
      const place = `${offsetText(row.start, isText)}+${sizeText(row.end - row.start, isText)}`;
      const shown = value && ` ${isDerived(kindOf(row)) ? "<-" : "="} ${value}`;
      return [`${row.flags & UNPLACED ? "?" : place} ${own}${shown}`, ...inside];
    });
  return below(root, "");
}
