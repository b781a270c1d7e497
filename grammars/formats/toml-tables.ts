/** The bijections between TOML's statements and its tables. */
import type { Extern, Path } from "../../runtime/index.ts";
import { addPairs, fold } from "./toml-fold.ts";
import { inlinePairs, layOut } from "./toml-layout.ts";
import { locate } from "./toml-locate.ts";
import { revise } from "./toml-revise.ts";
import { type Pair, type Statements, type TomlTable, writable } from "./toml-values.ts";

export type { Pair, Statements, TomlTable, TomlValue } from "./toml-values.ts";

const tablesOf = (isExact: boolean): Extern<Statements, TomlTable> => ({
  to: fold,
  locate,
  from(given, previous) {
    const table = writable(given, isExact);
    const statements = previous ? revise(previous, table, false) : { pairs: [], sections: [] };
    if (!previous) layOut(table, [], statements.pairs, statements.sections);
    // The section at the very top has nothing to be set apart from.
    const [first] = statements.sections;
    if (first && statements.pairs.length === 0)
      first.apart = previous?.pairs.length === 0 && previous.sections[0]?.apart === true;
    return statements;
  },
});

export const tables: Extern<Statements, TomlTable> = /* @__PURE__ */ tablesOf(false);
export const exactTables: Extern<Statements, TomlTable> = /* @__PURE__ */ tablesOf(true);

const keyOfPair = (index: number): Path => [index, "key"];

export const inlineTables: Extern<Pair[], TomlTable> = {
  to: (pairs) => addPairs({}, pairs, keyOfPair),
  locate: (pairs, path) => locate({ pairs, sections: [] }, path).slice(1),
  from: (table, previous) =>
    previous ? revise({ pairs: previous, sections: [] }, table, true).pairs : inlinePairs(table),
};
