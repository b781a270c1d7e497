// Buffers are used again from call to call, and no caller may notice.
import { expect, test } from "vitest";
import { FormatError } from "../../runtime/index.ts";
import { codecOf, thrown } from "../support/codecs.ts";

const CHECKED =
  'x"00" pure(null) | matchedBytes(many1(u8)) optional(x"01" u8) via biCase { (a, undefined) <-> a }';

test.for([3, 100, 100_000])("%i bytes go into the caller's array", (size) => {
  const value = new Uint8Array(size).fill(7);
  for (const codec of [codecOf("export g over bytes = rest"), codecOf(CHECKED)]) {
    const memory = new Uint8Array(size + 4).fill(9);
    const output = codec.format(value, { into: memory.subarray(2) });
    expect([output.buffer === memory.buffer, output.byteOffset, output.length]).toEqual([true, 2, size]);
    expect([memory[1], memory[2], memory[size + 1], memory[size + 2]]).toEqual([9, 7, 7, 9]);
  }
});

test("what does not fit is refused, and leaves the array alone", () => {
  const into = new Uint8Array(3);
  const error = thrown(() => codecOf("u32be").format(0x01020304, { into }));
  expect(error).toBeInstanceOf(FormatError);
  expect(error.message).toBe("the output has 4 bytes, and the option into only 3");
  expect([...into]).toEqual([0, 0, 0]);
  expect(() => codecOf("int").format(1, { into })).toThrow("a codec of bytes");
  expect(() => codecOf("u8").format(1, { into: [0] })).toThrow("needs a Uint8Array");
});

test("a value may be written over the input that it is a view of", () => {
  const codec = codecOf("{ head: prefixed(u8, rest), tail: rest }");
  const into = Uint8Array.of(1, 5, 6, 7);
  const { head, tail } = codec.parse(into);
  expect([...codec.format({ head: tail, tail: head }, { into })]).toEqual([2, 6, 7, 5]);
});

test.for([2, 50_000])(
  "outputs of %i items share nothing, also when one call is made within another",
  (count) => {
    const codec = codecOf("many({ a: u8 })");
    const items = (a) => Array.from({ length: count }, () => ({ a }));
    const outer = items(1);
    let inner = new Uint8Array();
    outer[count - 1] = {
      get a() {
        expect(() => codec.format([...items(3), { a: -1 }])).toThrow(FormatError);
        inner = codec.format(items(2));
        return 1;
      },
    };
    const output = codec.format(outer);
    codec.format(items(4));
    expect([new Set(output), new Set(inner)]).toEqual([new Set([1]), new Set([2])]);
  },
);
