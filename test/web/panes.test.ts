import fc from "fast-check";
import { expect, test } from "vitest";
import { Explorer } from "../../compiler/inspect/page/explorer.ts";
import { changesOf } from "../../compiler/web/worker/changes.ts";

const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof({ maxDepth: 4 }, fc.constant([]), fc.array(tie("tree"), { maxLength: 4 })),
}));

const itemOf = (children, name) => ({
  ...{ start: 0, end: 0, flags: 0, sort: 0, value: "", name, count: children.length },
  child: (index) => itemOf(children[index], `${name}/${index}`),
});

test("after any folding, the lines are the rows that no closed row hides", () => {
  const steps = fc.array(fc.tuple(fc.nat(30), fc.constantFrom("open", "close", "all")));
  const property = fc.property(tree, steps, (root, foldings) => {
    const explorer = new Explorer(itemOf(root, ""), 1, () => []);
    for (const [line, folding] of foldings) {
      const selected = explorer.select({ line }, folding);
      const rows = explorer.rows(0, 1000);
      const open = new Set(rows.filter(({ isOpen }) => isOpen).map(({ name }) => name));
      const listed = (children, name) => [
        name,
        ...(open.has(name) ? children.flatMap((child, index) => listed(child, `${name}/${index}`)) : []),
      ];
      expect(rows.map(({ name }) => name)).toEqual(listed(root, ""));
      expect([rows.length, rows[selected.line].name]).toEqual([selected.lines, selected.name]);
      expect(selected.isOpen ?? folding !== "close").toBe(folding !== "close");
    }
  });
  fc.assert(property, { seed: 1 });
});

test("search visits every row once, in either direction", () => {
  const explorer = new Explorer(itemOf([[[], []], [], [[[]]]], "x"), 1, () => []);
  const round = (isBackward) => {
    const paths = [[]];
    for (let step = 0; step < 8; step++) paths.push([...explorer.find("X", paths.at(-1), isBackward)]);
    return paths.map((path) => path.join(""));
  };
  expect(round(false)).toEqual(["", "0", "00", "01", "1", "2", "20", "200", ""]);
  expect(round(true)).toEqual(round(false).reverse());
  expect(explorer.find("y", [0], false)).toBeUndefined();
});

test.each([
  ["a = 1 # one", "a = 1 # one", []],
  ["a = 1 # one\nb = 2", "a = 10 # one\nb = 3", ["changed 0", "changed 3"]],
  ["one two three", "one three", ["removed h"]],
  ["one two", "one", ["removed last e"]],
  [Uint8Array.of(1, 2, 3), Uint8Array.of(9, 2, 8), ["changed 9", "changed 8"]],
])("from %j to %j, the marks are %j", (before, after, marks) => {
  expect(
    changesOf(before, after).map(({ from, to, classes }) => `${classes} ${after.slice(from, to)}`),
  ).toEqual(marks);
});
