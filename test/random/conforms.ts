// Whether a value has one of the grammar's types, by a test that shares no code with the compiler's.
import { Box } from "./externs.ts";
import { isPlain } from "./mutations.ts";

/** With `exact`, a record has no property that its type does not name. */
export function conforms(value, type, types, exact = true) {
  const has = (part, inner) => conforms(part, inner, types, exact);
  const own = (key) => (Object.hasOwn(value, key) ? value[key] : undefined);
  switch (type.kind) {
    case "unknown":
      return true;
    case "imported":
      return value instanceof (type.name === "Box" ? Box : URL);
    case "unit":
      return value === undefined;
    case "literal":
      return value === type.value || Object.is(value, type.value);
    case "number":
      return typeof value === "number" && (type.only?.includes(value) ?? true);
    case "char":
      return typeof value === "string" && [...value].length === 1;
    case "instance":
      return (
        value instanceof globalThis[type.name] &&
        (!type.args || [...value].every((entry) => has(entry, { kind: "tuple", items: type.args })))
      );
    case "array":
      return Array.isArray(value) && Array.from(value).every((item) => has(item, type.item));
    case "tuple":
      return (
        Array.isArray(value) &&
        value.length >= type.items.length &&
        Array.from(value).every((item, index) =>
          has(item, type.items[index] ?? type.rest ?? { kind: "never" }),
        )
      );
    case "dictionary":
      return isPlain(value) && Object.values(value).every((part) => has(part, type.value));
    case "record":
      return (
        isPlain(value) &&
        type.fields.every(
          (field) => (field.optional && own(field.name) === undefined) || has(own(field.name), field.type),
        ) &&
        (!exact || Object.keys(value).every((key) => type.fields.some(({ name }) => name === key)))
      );
    case "union":
      return type.members.some((member) => has(value, member));
    case "brand":
      return has(value, type.base);
    case "named":
      return has(value, types.get(type.name).type);
    default:
      return typeof value === type.kind;
  }
}
