// The inspector takes input apart along the description, and must find there what `parse` does.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { encodeRows } from "../../compiler/inspect/encode.ts";
import { inspectorOf } from "../../compiler/inspect/inspect.ts";
import { Tree } from "../../compiler/inspect/page/tree.ts";
import { listOf } from "../../compiler/inspect/row.ts";
import { Kind } from "../../compiler/inspect/rows.ts";
import { nameText, valueText } from "../../compiler/inspect/values.ts";
import { repository } from "../support/project.ts";
import { open } from "./support.ts";

const files = ["test/cases", "grammars/examples", "grammars/formats"].flatMap((folder) =>
  readdirSync(join(repository, folder)).flatMap((name) => (name.endsWith(".fmt") ? `${folder}/${name}` : [])),
);

/** Where the call stack ends differs from one reading to the next. */
const messageOf = (error) => error?.message.replace(/^offset \d+(?=: .* call stack)/, "");

test.each(files)("the test inputs of %s, whole and cut short", async (file) => {
  const { grammar, loaded } = await open(readFileSync(join(repository, file)), join(repository, file));
  const inspectors = new Map();
  for (const { rule, name, input } of grammar.tests) {
    const carrier = grammar.rules.get(rule).carrier;
    if (input === undefined) continue;
    if (!inspectors.has(rule)) inspectors.set(rule, inspectorOf({ grammar, loaded, entry: { name, rule } }));
    const isJson = carrier !== "text" && carrier !== "bytes";
    const whole = Buffer.from(isJson ? "" : input);
    for (const bytes of isJson ? [whole] : [whole, whole.subarray(0, -1)]) {
      const json = isJson ? { text: "", value: input } : undefined;
      const inspection = inspectors.get(rule)(bytes, {}, json);
      const parsed = loaded.codec(rule).safeParse(isJson ? input : bytes);
      const label = `${name} on ${bytes.toString("hex")}`;
      expect(messageOf(inspection.failure?.error), label).toBe(messageOf(parsed.error));
      if (parsed.ok) expect(inspection.root.value, label).toEqual(parsed.value);

      const rows = encodeRows(inspection);
      const tree = new Tree(rows.bytes, rows.count, inspection.content);
      expect(tree.after(0), label).toBe(rows.count);
      const inTerminal = (row) => {
        const inside = listOf(row.inside);
        return [
          [nameText(row), valueText(row, inside.length > 0), row.start, row.end],
          ...inside.flatMap(inTerminal),
        ];
      };
      const inPage = (_, row) => [tree.name(row), tree.value(row), ...Object.values(tree.extent(row))];
      expect(Array.from({ length: rows.count }, inPage), label).toEqual(inTerminal(inspection.root));
      expect(tree.kind(rows.count - 1) === Kind.failure, label).toBe(!parsed.ok);
      const extents = Array.from({ length: rows.count }, (_, row) => tree.extent(row));
      expect(
        extents.filter(({ start, end }) => start > end || end > inspection.root.end),
        label,
      ).toEqual([]);
    }
  }
});
