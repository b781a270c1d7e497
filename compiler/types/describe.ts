import type { Type } from "../core/types.ts";
import type { TypeTable } from "./table.ts";
import { type Leaf, typeText } from "./text.ts";

const MAX_LENGTH = 70;

/** A type for a message, with the types of rules written out as far as there is room. */
export function describeType(table: TypeTable, type: Type): string {
  if (type.kind === "unit") return "a unit";
  if (type.kind === "space") return "a space";
  const open = new Set<string>();
  let budget = 20;
  const leaf = (part: Leaf): string => {
    if (part.kind !== "named") return part.name;
    if (open.has(part.name) || budget-- <= 0) return "…";
    open.add(part.name);
    const definition = table.lookup(part.name);
    const text = typeText(definition, leaf);
    open.delete(part.name);
    return definition.kind === "union" && part !== type ? `(${text})` : text;
  };
  const text = typeText(type, leaf);
  return `\`${text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text}\``;
}
