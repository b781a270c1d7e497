import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join as pathOf } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { compressedZip, zip } from "../../grammars/formats/zip.fmt";
import { hex, join, spelled } from "./bytes.ts";
import { corpus, filesIn, parseError } from "./text-files.ts";

const folder = mkdtempSync(pathOf(tmpdir(), "zip-"));
afterAll(() => rmSync(folder, { recursive: true }));
const path = pathOf(folder, "a.zip");
const python = (script, input?) =>
  execFileSync("python3", ["-c", `import io, json, sys, zipfile\n${script}`], { input, maxBuffer: 1e8 });

const LIST = `z = zipfile.ZipFile(io.BytesIO(sys.stdin.buffer.read()))
can = lambda i: i.compress_type in (0, 8) and not i.flag_bits & 1
print(json.dumps([[i.orig_filename, z.read(i).hex() if can(i) else None] for i in z.infolist()]))`;

/** Python reads these entries, and `unzip` finds no fault if it is asked. */
function expectToHold(bytes, { entries }, asksUnzip = true) {
  expect(JSON.parse(python(LIST, bytes))).toEqual(
    entries.map(({ name, data }) => [name, data ? spelled(data) : null]),
  );
  if (!asksUnzip) return;
  writeFileSync(path, bytes);
  const { stdout, stderr } = spawnSync("unzip", ["-tq", "-P", "", path], { encoding: "utf8" });
  expect(stdout + stderr).toMatch(/^No errors detected/);
}

const data = join("to be, ".repeat(5));

function expectEditsToHold(bytes, asksUnzip = true) {
  const value = zip.parse(bytes);
  expectToHold(bytes, value, false);
  expect(spelled(zip.update(bytes, value))).toBe(spelled(bytes));
  const [first, ...others] = value.entries;
  const renamed = first ? [{ ...first, name: "日本/é.txt" }] : [];
  const changed = others
    .slice(1)
    .map((entry) => (entry.data ? { ...entry, data: join(entry.data, "!") } : entry));
  const edited = { ...value, entries: [{ name: "new", data }, ...renamed, ...changed] };
  for (const written of [zip.format(edited), zip.update(bytes, edited, { strict: true })])
    expectToHold(written, edited, asksUnzip);
}

describe.runIf(corpus)("the corpus", () => {
  test.each(filesIn("zip/valid"))("$name", ({ bytes }) => {
    expectEditsToHold(
      bytes,
      zip.parse(bytes).entries.every((entry) => entry.data),
    );
    expectToHold(compressedZip.format(compressedZip.parse(bytes)), zip.parse(bytes), false);
  });

  test.each(filesIn("zip/invalid"))("$name is refused", ({ bytes }) => {
    expect(parseError(zip, bytes).message).toMatch(/several disks|entries\[0\]/);
  });
});

test("a name and data are enough", () => {
  const value = {
    entries: [
      { name: "é.txt", data },
      { name: "empty/", data: hex(""), method: 0 },
    ],
  };
  expectToHold(zip.format(value), value);
  expect(zip.parse(zip.format(value))).toEqual(value);
  expect(execFileSync("unzip", ["-p", path, "*.txt"])).toEqual(Buffer.from(data));
});

const written = (out, force64) =>
  python(`out = ${out}
with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as z:
  z.comment = b"a comment"
  for name in "abc":
    with z.open(name, "w", force_zip64=${force64}) as f: f.write(name.encode() * 99)
if isinstance(out, io.BytesIO): sys.stdout.buffer.write(out.getvalue())`);

function byInfoZip(...flags) {
  rmSync(path, { force: true });
  execFileSync("zip", ["-q", ...flags, path, "bytes.ts", "text-files.ts", "zip.test.ts"], {
    cwd: import.meta.dirname,
  });
  return readFileSync(path);
}

test.each([
  ["data descriptors", () => written("sys.stdout.buffer", "False")],
  ["wide data descriptors", () => written("sys.stdout.buffer", "True")],
  ["zip64 in local headers", () => written("io.BytesIO()", "True")],
  ["zip64 in a small file", () => byInfoZip("-fz")],
  ["extra fields that differ", () => byInfoZip()],
  ["bytes behind it", () => join(byInfoZip(), "\0\0junk")],
])("an archive with %s is read and edited", (_, make) => {
  expectEditsToHold(make());
});

test("a count that is too low loses no entry", () => {
  const bytes = byInfoZip();
  expect(zip.parse(bytes.with(-12, 1).with(-14, 1)).entries).toHaveLength(3);
});

test("a program that the offsets count in is kept by update", () => {
  writeFileSync(path, join("#!/bin/sh\n", byInfoZip()));
  execFileSync("zip", ["-qA", path]);
  const bytes = readFileSync(path);
  expectEditsToHold(bytes);
  const { entries } = zip.parse(bytes);
  expect(zip.update(bytes, { entries: entries.slice(1) }).subarray(0, 10)).toEqual(join("#!/bin/sh\n"));
});

test("a program in front is kept", () => {
  const bytes = join("#!/bin/sh\n", byInfoZip());
  expect(zip.parse(bytes).prefix).toEqual(join("#!/bin/sh\n"));
  // unzip warns of it, as it does before the edit.
  expectEditsToHold(bytes, false);
});

test("encrypted entries can still be opened after an edit", () => {
  const value = zip.parse(byInfoZip("-P", "secret"));
  expect(value.entries[0]).toMatchObject({ isEncrypted: true, compressed: expect.any(Uint8Array) });
  expect(value.entries[0].data).toBeUndefined();
  value.entries.reverse()[0].name = "other";
  writeFileSync(path, zip.format(value));
  execFileSync("unzip", ["-tq", "-P", "secret", path]);
});

test("zip64 is written for many entries, and for a large one", () => {
  const many = {
    entries: Array.from({ length: 65_537 }, (_, index) => ({ name: `${index}`, method: 0, data: hex("") })),
  };
  writeFileSync(path, zip.format(many));
  execFileSync("unzip", ["-tq", path]);
  expect(compressedZip.parse(readFileSync(path)).entries).toHaveLength(65_537);

  const large = compressedZip.format({
    entries: [{ name: "a", compressed: hex("0300"), size: 2 ** 33, crc32: 0 }],
  });
  expect(
    `${python("print(zipfile.ZipFile(io.BytesIO(sys.stdin.buffer.read())).infolist()[0].file_size)", large)}`,
  ).toBe(`${2 ** 33}\n`);
});

test("update keeps the compressed bytes of a renamed entry", () => {
  const bytes = byInfoZip("-1");
  const value = zip.parse(bytes);
  value.entries[0].name = "a longer name";
  const compressed = (input) => compressedZip.parse(input).entries.map((entry) => spelled(entry.compressed));
  expect(compressed(zip.update(bytes, value))).toEqual(compressed(bytes));
});

test("damage is named, and inflating is limited", () => {
  const bytes = zip.format({ entries: [{ name: "a", data, method: 0 }] });
  expect(parseError(zip, bytes.with(40, 0)).message).toMatch(/CRC.*entries\[0\]|entries\[0\].*CRC/);
  expect(parseError(zip, bytes.subarray(0, -9)).message).toMatch(/end record|cut short/);
  expect(parseError(zip, data).message).toContain("end record of a ZIP archive");
  const deflated = zip.format({ entries: [{ name: "a", data }] });
  expect(parseError(zip, deflated, { maxInflated: 30 }).message).toContain("maxInflated");
  expect(compressedZip.parse(deflated, { maxInflated: 0 }).entries[0].size).toBe(data.length);
});
