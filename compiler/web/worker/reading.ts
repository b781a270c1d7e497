import { decodeText } from "../../../runtime/decode.ts";
import { reasonOf } from "../../../runtime/errors.ts";
import { type Inspector, inspectorOf, type Row } from "../../inspect/inspect.ts";
import { Explorer, type Item } from "../../inspect/page/explorer.ts";
import { BYTE, type Extent } from "../../inspect/rows.ts";
import { nameText, sortOf, valueText } from "../../inspect/values.ts";
import { jsonChunks } from "../../testing/json.ts";
import { ownerFinder } from "./owners.ts";
import { type Choice, carried, type Session, sessionOf } from "./session.ts";

export interface Reading {
  /** By which the page asks about the tree. */
  readonly id: number;
  readonly rule: string;
  readonly rules: { name: string; exported: boolean }[];
  readonly form: Session["form"];
  /** Of a text rule: the input, decoded. */
  readonly text: string | undefined;
  readonly failure: (Extent & { message: string }) | undefined;
  /** The value, or why it is not shown. Absent after a failure. */
  readonly value: { json: string } | { reason: string } | undefined;
}

const LONGEST_JSON = 1_000_000;

function itemOf(row: Row): Item {
  const { start, end, flags, source, rule } = row;
  return {
    start,
    end,
    flags,
    source,
    rule,
    get sort() {
      return sortOf(row);
    },
    get name() {
      return nameText(row);
    },
    get value() {
      return valueText(row);
    },
    get count() {
      return row.count;
    },
    child: (index) => itemOf(row.child(index)),
  };
}

function shown(value: unknown): Reading["value"] {
  let json = "";
  try {
    for (const chunk of jsonChunks(value)) {
      json += chunk;
      if (json.length > LONGEST_JSON) return { reason: "The value is too large to edit here." };
    }
    return { json };
  } catch (error) {
    return { reason: reasonOf(error) };
  }
}

const inspectors = new WeakMap<object, Inspector>();
let present: { id: number; explorer: Explorer } | undefined;

export async function read(choice: Choice, bytes: Uint8Array, id: number): Promise<Reading> {
  const session = await sessionOf(choice);
  const { entry, grammar, form } = session;
  const inspector = inspectors.get(entry) ?? inspectorOf(session);
  inspectors.set(entry, inspector);
  const json = form === "json" ? { text: decodeText(bytes), value: carried(session, bytes) } : undefined;
  const { content, root, failure } = inspector(bytes, {}, json);
  const text = typeof content === "string" ? content : undefined;
  const step = text === undefined ? BYTE : 1;
  present = { id, explorer: new Explorer(itemOf(root), step, ownerFinder(root, step)) };
  return {
    id,
    form,
    text,
    rule: entry.name,
    rules: grammar.entries.map(({ name, exported }) => ({ name, exported })),
    failure: failure && { ...failure.place, message: failure.error.message },
    value: failure ? undefined : shown(root.value),
  };
}

/** Calls a method of the explorer, unless another reading has replaced it. */
export function explore(id: number, name: keyof Explorer, args: unknown[]): unknown {
  return present?.id === id ? Reflect.apply(present.explorer[name], present.explorer, args) : undefined;
}
