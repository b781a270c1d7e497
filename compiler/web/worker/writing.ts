import { decodeText } from "../../../runtime/decode.ts";
import type { Run } from "../../inspect/page/explorer.ts";
import { valueOfJson } from "../../testing/json.ts";
import { changesOf } from "./changes.ts";
import { bytesOf, type Choice, carried, sessionOf } from "./session.ts";

export interface Writing {
  readonly bytes: Uint8Array;
  readonly text: string | undefined;
  readonly changes: Run[];
  /** Why `update` could not keep the input's layout. */
  readonly warning: string | undefined;
}

/** For a text that may not decode: it only serves to compare with. */
function textOf(bytes: Uint8Array): string {
  try {
    return decodeText(bytes);
  } catch {
    return new TextDecoder().decode(bytes);
  }
}

export async function write(
  choice: Choice,
  input: Uint8Array,
  json: string,
  how: "update" | "format",
): Promise<Writing> {
  const session = await sessionOf(choice);
  const { codec, externs, form } = session;
  const value = valueOfJson(json, externs);
  let warning: string | undefined;
  const update = (): unknown => {
    const original = carried(session, input);
    try {
      return codec.update(original, value, { strict: true });
    } catch {
      warning = "update could not keep the input's comments and layout here";
      return codec.update(original, value);
    }
  };
  const bytes = bytesOf(session, how === "update" ? update() : codec.format(value));
  const text = form === "bytes" ? undefined : textOf(bytes);
  return {
    bytes,
    text,
    warning,
    changes: text === undefined ? changesOf(input, bytes) : changesOf(textOf(input), text),
  };
}
