import type { Declaration, ExternSyntax, Syntax, TypeSyntax } from "../tree.ts";
import { type Doc, group, indent, line, render, softLine } from "./doc.ts";
import { ExpressionPrinter } from "./expressions.ts";
import { docLines } from "./lists.ts";
import { labelText, literalText } from "./literals.ts";
import type { Source } from "./source.ts";

const joined = (docs: readonly Doc[], between: Doc): Doc =>
  docs.map((doc, index) => (index ? [between, doc] : doc));

const enclosed = (open: string, docs: readonly Doc[], close: string, edge = softLine): Doc =>
  group([open, indent([edge, joined(docs, [",", line])]), edge, close]);

function typeDoc(type: TypeSyntax): Doc {
  switch (type.kind) {
    case "literal":
      return literalText(type.value);
    case "name":
      return type.args.length > 0 ? [type.name, "<", joined(type.args.map(typeDoc), ", "), ">"] : type.name;
    case "array":
      return type.item.kind === "union" ? ["(", typeDoc(type.item), ")[]"] : [typeDoc(type.item), "[]"];
    case "tuple":
      return enclosed(
        "[",
        [...type.items.map(typeDoc), ...(type.rest ? [["...", typeDoc(type.rest)]] : [])],
        "]",
      );
    case "dictionary":
      return ["{ [key: string]: ", typeDoc(type.value), " }"];
    case "union":
      return joined(type.members.map(typeDoc), " | ");
    case "record": {
      const fields = type.fields.map(({ name, optional, type, doc }) => {
        return [docLines(doc), labelText(name), optional ? "?: " : ": ", typeDoc(type)];
      });
      return fields.length > 0 ? enclosed("{", fields, "}", line) : "{}";
    }
  }
}

function externDoc({ name, signature, specifier }: ExternSyntax): Doc {
  const types =
    signature.kind === "bijection"
      ? [": ", typeDoc(signature.left), " <-> ", typeDoc(signature.right)]
      : [enclosed("(", signature.parameters.map(typeDoc), ")"), ": ", typeDoc(signature.result)];
  return ["extern ", name.text, types, group(indent([line, "from ", literalText(specifier.value)]))];
}

/** Without the documentation above it. */
export function declarationDoc(declaration: Declaration, source?: Source): Doc {
  const printer = new ExpressionPrinter(source);
  switch (declaration.kind) {
    case "import":
      return `import ${declaration.name.text} from ${literalText(declaration.specifier.value)}`;
    case "extern":
      return externDoc(declaration);
    case "test": {
      const { rule, input, arrow, value } = declaration;
      return [
        "test ",
        printer.print(rule),
        " ",
        printer.value(input),
        " ",
        arrow,
        printer.valueAfterSign(value),
      ];
    }
    case "rule": {
      const { exported, iso, name, parameters, over, body } = declaration;
      const names = parameters.length > 0 ? `(${parameters.map(({ text }) => text).join(", ")})` : "";
      const head = [exported && "export", iso && "iso", name.text + names, over && `over ${over.text}`, "="];
      return [head.filter(Boolean).join(" "), printer.afterSign(body)];
    }
    default:
      throw new Error(`a ${declaration.kind} declaration cannot be printed`);
  }
}

/**
 * The text of a tree that a program has built: ranges are not looked at, and each `doc` becomes `///` lines.
 * A constant or bytes may have a `spelling`, such as `0x1F`; that of a list is `(` for a tuple.
 */
export function printGrammar(
  declarations: readonly Declaration[],
  { header }: { header?: string } = {},
): string {
  const texts = declarations.map((each) =>
    render([docLines("doc" in each ? each.doc : undefined), declarationDoc(each)]),
  );
  const body = texts.map((text, index) => {
    const isAlike = declarations[index - 1]?.kind === declarations[index]?.kind;
    const isShort = !`${texts[index - 1]}${text}`.includes("\n");
    return index === 0 || (isAlike && isShort) ? `${text}\n` : `\n${text}\n`;
  });
  const heading = header?.split(/\r\n?|\n/).map((text) => `${`// ${text}`.trimEnd()}\n`);
  return [...(heading ? [...heading, "\n"] : []), ...body].join("");
}

/** One codec or value, as for the sides of a `test` line. */
export function printSyntax(syntax: Syntax): string {
  return render(new ExpressionPrinter().print(syntax));
}
