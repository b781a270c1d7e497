import type { Extern } from "fmtc/runtime";

function inEncoding(encoding: string | undefined): Extern<Uint8Array, string> {
  return {
    to(bytes) {
      if (encoding === undefined)
        throw new Error(
          'the text is not valid UTF-8; name its encoding in the encoding option, such as "windows-1252"',
        );
      // Outside streaming, some versions of Node read windows-1252 as Latin-1.
      const decoder = new TextDecoder(encoding, { fatal: true });
      return decoder.decode(bytes, { stream: true }) + decoder.decode();
    },
    from: (text) => new TextEncoder().encode(text),
    perCall: ({ options }) => inEncoding(options?.encoding),
  };
}

/** Text in the encoding that the caller names. It is written as UTF-8. */
export const namedEncoding = /* @__PURE__ */ inEncoding(undefined);
