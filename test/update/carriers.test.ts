import { describe, expect, test } from "vitest";
import { config } from "../../grammars/examples/config.fmt";
import { FormatError, matchItems, ParseError, withOrigins } from "../../runtime/index.ts";
import { codecOf, edited, hex } from "./support.ts";

describe("tables and lists", () => {
  const codec = codecOf(`export t = {
    a: key("a", spaces int), b: optional(key("b", integer)), c: defaulting(3, key("c", integer))
    rows: key("rows", many(item({ id: key("id", string), n: key("n", integer) })))
  }`);
  const original = {
    z: 0,
    rows: [
      { id: "x", more: 1, n: 1 },
      { more: 2, id: "y", n: 2 },
    ],
    b: 2,
    a: " 01",
    c: 3,
  };

  test("entries that no key names stay, and so does the order", () => {
    const output = edited(codec, original, {
      a: 1,
      c: 3,
      rows: [
        { id: "y", n: 5 },
        { id: "new", n: 0 },
      ],
    });
    expect(JSON.stringify(output)).toBe(
      '{"z":0,"rows":[{"more":2,"id":"y","n":5},{"id":"new","n":0}],"a":" 01","c":3}',
    );
    expect(original.rows).toHaveLength(2);
  });

  test("they do not pass to another record in the same place", () => {
    const { rows } = edited(codec, original, (value) => (value.rows[0] = { id: "other", n: 9 }));
    expect(rows).toEqual([{ id: "other", n: 9 }, original.rows[1]]);
  });

  test("another alternative takes the keys of the old one away", () => {
    const sum = codecOf('export s = { a: key("a", integer) } | { b: key("b", string) }');
    expect(edited(sum, { a: 1, z: 0 }, { b: "x" })).toEqual({ z: 0, b: "x" });
  });

  test("the items of a list keep their spelling", () => {
    expect(
      edited(
        codecOf("export l = item(int) item(int) many(item(float))"),
        ["+1", "2", "1.50"],
        [1, 3, [0, 1.5]],
      ),
    ).toEqual(["+1", "3", "0", "1.50"]);
  });
});

test("a typed record edits the TOML beneath it", () => {
  const original =
    "debug = true # loud\nother = 0x10\n\n[server] # ours\nhost = 'a' # name\nport = 80\n\n# Unknown\n[more]\nx = 1\n";
  const output = edited(config, original, (settings) =>
    Object.assign(settings.server, { host: "b", timeout: 5 }),
  );
  expect(output).toBe(original.replace("'a'", "'b'").replace("80\n", '80\ntimeout = "5s"\n'));
  expect(edited(config, output, (settings) => delete settings.server.timeout)).toBe(
    original.replace("'a'", "'b'"),
  );
});

test("a codec over the bytes of another is edited too", () => {
  const codec = codecOf(
    'export m = prefixed(u8, rest via ascii via base64 via utf8 via sepBy(int, "," spaces))',
  );
  const wrapped = (text) => Uint8Array.from(Buffer.from(String.fromCharCode(btoa(text).length) + btoa(text)));
  expect(edited(codec, wrapped("01,  2"), [1, 2, 3])).toEqual(wrapped("01,  2,  3"));
});

test("an extern is given the old value of what has changed, and of nothing else", () => {
  const calls = [];
  const padded = {
    to: Number,
    from(value, previous) {
      calls.push([value, previous]);
      return `${value}`.padStart(previous?.length ?? 0, "0");
    },
  };
  const codec = codecOf(
    'extern padded: string <-> number from "./a.js"\nexport l = sepBy(many1(digit) via padded, ",")',
    { padded },
  );
  expect(codec.update("001,002", [1, 3])).toBe("001,003");
  expect(calls).toEqual([[3, "002"]]);
  expect(codec.update("001,002", [1, 2, 4])).toBe("001,002,4");
});

test("a change that only its extern can see is written, and no other", () => {
  class Secret {
    #text;
    constructor(text) {
      this.#text = text.toLowerCase();
    }
    static open = (secret) => secret.#text;
    get length() {
      return this.#text.length;
    }
  }
  const codec = codecOf(
    'extern secret: string <-> Secret from "./a.js"\nexport l = sepBy(many1(letter) via secret, "," spaces)',
    { secret: { to: (text) => new Secret(text), from: Secret.open } },
  );
  const update = (...texts) =>
    codec.update(
      "Ab,  Cd",
      texts.map((text) => new Secret(text)),
      { strict: true },
    );
  expect(update("ab", "cd")).toBe("Ab,  Cd");
  expect(update("ab", "ef")).toBe("Ab,  ef");
});

test("an extern can say which old item each new one is", () => {
  const reversed = {
    to: (items) => items,
    from: (items, previous) => (previous ? withOrigins([...items], [1, -1]) : items),
  };
  const codec = codecOf(
    `extern reversed: number[] <-> number[] from "./a.js"
    export l = many(int optional(" #" ("" =|= many(noneOf("\\n")))) newline) via reversed`,
    { reversed },
  );
  expect(codec.update("1 # one\n2 # two\n", [1, 3])).toBe("1 # two\n3\n");
  expect(
    matchItems(
      [
        ["a", 1],
        ["b", 2],
      ],
      [
        ["c", 3],
        ["z", 2],
        ["a", 9],
      ],
      0,
    ),
  ).toEqual([-1, 1, 0]);
});

describe("encodings", () => {
  const codec = codecOf('export l = sepBy(many(noneOf(" ,")), spaces "," spaces)');
  const inUtf16 = (text) => Uint8Array.from(Buffer.from(text, "utf16le"));
  const swapped = (text) => Uint8Array.from(Buffer.from(text, "utf16le").swap16());
  const inUtf8 = (text) => new TextEncoder().encode(text);

  test.each([
    ["a string", (text) => text],
    ["a string with a mark", (text) => `\ufeff${text}`],
    ["UTF-8", inUtf8],
    ["UTF-8 with a mark", (text) => inUtf8(`\ufeff${text}`)],
    ["UTF-16LE", (text) => inUtf16(`\ufeff${text}`)],
    ["UTF-16BE", (text) => swapped(`\ufeff${text}`)],
  ])("%s comes back as it was given", (_, encode) => {
    expect(edited(codec, encode("é , b"), ["😀", "b"])).toEqual(encode("😀 , b"));
  });

  test("so does the encoding that the option names", () => {
    expect(codec.update(inUtf16("a , b"), ["é", "b"], { encoding: "utf-16le" })).toEqual(inUtf16("é , b"));
    expect(codec.update(hex("E9 20 2C 62"), ["é", "€"], { encoding: "windows-1252" })).toEqual(
      hex("E9 20 2C 80"),
    );
    expect(codec.update(hex("82A0 20 2C 62"), ["あ", "い"], { encoding: "shift_jis" })).toEqual(
      hex("82A0 20 2C 82A2"),
    );
  });

  test("a character that it lacks is refused, with its path", () => {
    expect(() => codec.update(hex("E9 2C 62"), ["é", "あ"], { encoding: "windows-1252" })).toThrow(
      expect.objectContaining({ name: "FormatError", reason: 'windows-1252 has no "あ"', path: [1] }),
    );
  });

  test("text that starts with U+FEFF gets a mark in front", () => {
    expect(edited(codec, "a", ["\ufeffb"])).toBe("\ufeff\ufeffb");
  });
});

describe("errors", () => {
  const codec = codecOf('export v = { name: many(letter); spaces; "["; items: sepBy(v, ","); "]" }');

  test("a bad original is a ParseError", () => {
    for (const original of ["a [", 5, undefined, hex("FF"), hex("FFFE0000 31000000")])
      expect(() => codec.update(original, { name: "", items: [] })).toThrow(ParseError);
  });

  test("so is an encoding that does not exist", () => {
    expect(() => codec.update(hex("5B5D"), codec.parse("a[]"), { encoding: "nope" })).toThrow(ParseError);
  });

  test("strict throws where the file would be written afresh", () => {
    // The old spelling of the space is kept, but the new number may not follow it.
    const picky = codecOf(
      `export v = { spaces; n: int; optional("#" ("" =|= rest)); check(offsetOf(n) == 0 || n < 5, "late") }`,
    );
    expect(picky.update(" 1# c", { n: 7 })).toMatch(/^7/);
    expect(() => picky.update(" 1# c", { n: 7 }, { strict: true })).toThrow(/cannot be made in the original/);
  });

  test("a cyclic value is not followed beyond maxDepth", () => {
    let reads = 0;
    const value = {
      name: "a",
      get items() {
        reads++;
        return [value];
      },
    };
    expect(() => codec.update("a [b [c []]]", value)).toThrow(FormatError);
    expect(reads).toBeLessThan(20_000);
  });

  test("a bad value is the FormatError of format", () => {
    const cyclic = { name: "a", items: [] };
    cyclic.items.push(cyclic);
    const throwing = {
      get name() {
        throw new Error("no");
      },
    };
    for (const value of [cyclic, throwing, null, { name: "a" }])
      expect(() => codec.update("a [b[]]", value)).toThrow(FormatError);
    expect(() => codec.update("a [b[]]", { name: "a", items: [{ name: "1", items: [] }] })).toThrow(
      expect.objectContaining({ path: ["items", 0, "name"] }),
    );
  });

  test("the limits are those of the options", () => {
    expect(() => codec.update("a[]", codec.parse("[[[[]]]]"), { maxDepth: 2 })).toThrow(/maxDepth/);
    expect(() => codec.update("[[[[]]]]", codec.parse("[]"), { maxDepth: 2 })).toThrow(ParseError);
  });

  test("properties that the grammar does not name are ignored", () => {
    expect(
      codec.update("a [b  []]", { name: "c", more: 1, items: [{ name: "b", items: [], more: 2 }] }),
    ).toBe("c [b  []]");
    const open = codecOf('export v = { n: int; spaces; m: many(many1(letter) "=" int) via entries }');
    expect(open.update("1  a=01", { n: 2, m: { a: 1 }, more: 1 })).toBe("2  a=01");
  });
});
