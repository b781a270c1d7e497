// A grammar and a small input in the fragment of an address, which no server is sent.
import { deflateSync, Inflate } from "fflate";
import { LIBRARY } from "../project.ts";

export interface Linked {
  readonly file: string;
  readonly text: string;
  readonly grammars?: Readonly<Record<string, string>>;
  readonly rule: string | undefined;
  readonly input: Uint8Array | undefined;
}

export const LARGEST_INPUT = 16_384;
const LONGEST_JSON = 2_000_000;

export const fromBase64 = (text: string): Uint8Array => {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
};

function toBase64(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export function fragmentOf({ input, ...rest }: Linked): string {
  const json = JSON.stringify({
    ...rest,
    input: input && input.length <= LARGEST_INPUT ? toBase64(input) : undefined,
  });
  return `#${toBase64(deflateSync(new TextEncoder().encode(json)))}`;
}

/** A little at a time, as a short link may inflate to any size. */
function inflated(packed: Uint8Array): string {
  const decoder = new TextDecoder();
  let json = "";
  const inflate = new Inflate((chunk) => {
    json += decoder.decode(chunk, { stream: true });
  });
  for (let at = 0; at < packed.length && json.length < LONGEST_JSON; at += 1024)
    inflate.push(packed.subarray(at, at + 1024), at + 1024 >= packed.length);
  return json;
}

export function linkedBy(fragment: string): Linked {
  try {
    const { file, text, grammars, rule, input } = JSON.parse(inflated(fromBase64(fragment.slice(1))));
    if (typeof text !== "string") throw new TypeError();
    return {
      text,
      grammars: Object.fromEntries(
        Object.entries(grammars ?? {}).map(([path, each]) => [path, String(each)]),
      ),
      file: new RegExp(`^(${LIBRARY}/\\w+/)?[\\w.-]+\\.fmt$`).test(file) ? String(file) : "grammar.fmt",
      rule: typeof rule === "string" ? rule : undefined,
      input: input === undefined ? undefined : fromBase64(input),
    };
  } catch {
    throw new Error("This link is damaged, or cut short.");
  }
}
