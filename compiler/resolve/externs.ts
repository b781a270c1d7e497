import type { Extern, ModuleReference } from "../core/externs.ts";
import type { Type } from "../core/types.ts";
import type { ExternSyntax, TypeSyntax } from "../syntax/tree.ts";
import { BYTES, NEVER, typeOfConstant, UNDEFINED, UNKNOWN } from "../types/table.ts";
import { unionOf } from "../types/union.ts";
import type { Lowering } from "./lowering.ts";
import { reportInPlace } from "./misuse.ts";
import { type Definition, spanIn } from "./modules.ts";

const KEYWORDS = /^(string|number|bigint|boolean|unknown|never)$/;
const INSTANCES = /^(Date|(Uint|Int)(8|16|32)Array|Float(32|64)Array|Big(Ui|I)nt64Array)$/;

/** The one object for an `extern` declaration. */
export function externOf(cx: Lowering, definition: Definition): Extern {
  const known = cx.externs.get(definition);
  if (known) return known;
  const { signature, specifier, name } = definition.declaration as ExternSyntax;
  const module: ModuleReference = { specifier: specifier.value, importer: definition.module.file };

  const lower = (syntax: TypeSyntax): Type => {
    switch (syntax.kind) {
      case "literal":
        return typeOfConstant(syntax.value);
      case "array":
        return { kind: "array", item: lower(syntax.item) };
      case "dictionary":
        return { kind: "dictionary", value: lower(syntax.value) };
      case "union":
        return unionOf(cx.table, syntax.members.map(lower));
      case "tuple": {
        const rest = syntax.rest && lower(syntax.rest);
        if (syntax.rest && rest?.kind !== "array") return unsupported(syntax.rest);
        return {
          kind: "tuple",
          items: syntax.items.map(lower),
          ...(rest?.kind === "array" && { rest: rest.item }),
        };
      }
      case "record": {
        const fields = syntax.fields.map((field) => {
          const type = field.optional ? unionOf(cx.table, [lower(field.type), UNDEFINED]) : lower(field.type);
          return { ...field, type };
        });
        return new Set(fields.map((field) => field.name)).size === fields.length
          ? { kind: "record", fields }
          : unsupported(syntax);
      }
      case "name":
        return lowerName(syntax, syntax.args.map(lower));
    }
  };

  const lowerName = (syntax: TypeSyntax & { kind: "name" }, [first, second, ...more]: Type[]): Type => {
    if (first && !second && /^(Readonly)?Array$/.test(syntax.name)) return { kind: "array", item: first };
    if (first?.kind === "string" && second && more.length === 0 && syntax.name === "Record")
      return { kind: "dictionary", value: second };
    if (first) return syntax.name === "Uint8Array" ? BYTES : unsupported(syntax);
    if (KEYWORDS.test(syntax.name)) return { kind: syntax.name } as Type;
    if (syntax.name === "any" || syntax.name === "object") return UNKNOWN;
    if (syntax.name === "void") return UNDEFINED;
    return INSTANCES.test(syntax.name)
      ? { kind: "instance", name: syntax.name }
      : { kind: "imported", name: syntax.name, module };
  };

  const unsupported = (syntax: TypeSyntax): Type => {
    reportInPlace(
      cx,
      "type-mismatch",
      spanIn(definition.module, syntax),
      "an extern cannot be declared with this type",
      {
        label: "not supported",
        hint: "Export it from the extern's module under a name, and write that name here.",
      },
    );
    return NEVER;
  };

  const base = { name: name.text, module, span: spanIn(definition.module, name) };
  const extern: Extern =
    signature.kind === "bijection"
      ? { ...base, kind: "bijection", left: lower(signature.left), right: lower(signature.right) }
      : {
          ...base,
          kind: "function",
          parameters: signature.parameters.map(lower),
          result: lower(signature.result),
        };
  cx.externs.set(definition, extern);
  return extern;
}
