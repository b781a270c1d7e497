import { symbolsOf } from "../core/facts.ts";
import type { Carrier, Node } from "../core/nodes.ts";
import { partsOf } from "../core/traverse.ts";
import { capitalized, typed } from "./code.ts";
import { carrierCode } from "./conversions.ts";
import type { Declaration } from "./declarations.ts";
import { codecEntry } from "./describe/entry.ts";
import { ruleReader } from "./read/functions.ts";
import { mayGoOn } from "./read/straight.ts";
import { PURE, type Unit } from "./unit.ts";
import { formatEntry } from "./write/entry.ts";

/** A rule that a module exports. */
export interface Export {
  readonly name: string;
  readonly rule: string;
  readonly typeName: string;
  readonly doc?: string | undefined;
}

const spellsMark = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching(
    (node) => node.kind === "literal" && symbolsOf(node, unit.program.facts.carrierOf(node))[0] === 0xfeff,
  );

const saysUtf8Only = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching((node) => node.kind === "check" && node.utf8Only === true, partsOf);

const hasLongLiteral = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching(
    (node) =>
      (node.kind === "literal" || node.kind === "char") && /^x".{3,}"|^"(\\.|[^\\]){2,}"$/.test(node.label),
    partsOf,
  );

function textCarrier(unit: Unit, body: Node): string {
  const code = unit.once(spellsMark)(body) ? "rt.markedText" : "rt.text";
  return unit.once(saysUtf8Only)(body) ? unit.constant("UTF8_TEXT", `${PURE} rt.utf8Only(${code})`) : code;
}

/** The types of what a codec reads and writes. `global` spells a name that a rule's type may hide. */
function signatureOf(carrier: Carrier, global: (name: string) => string): [input: string, output: string] {
  const bytes = global("Uint8Array");
  if (carrier === "text") return [`string | ${bytes}`, "string"];
  if (carrier === "bytes")
    return [
      `${global("ArrayBufferLike")} | ${global("ArrayBufferView")}`,
      `${bytes}<${global("ArrayBuffer")}>`,
    ];
  if (carrier === "list") return ["readonly unknown[]", "unknown[]"];
  return carrier === "table" ? ["object", "{ [key: string]: unknown }"] : ["unknown", "unknown"];
}

/** Reserves the names of an export before anything else takes them, and gives its declarations later. */
export function declareExport(unit: Unit, { name, rule: key, typeName, doc }: Export): () => Declaration[] {
  const [parseName, formatName] = ["parse", "format"].map((verb) => `${verb}${capitalized(name)}`) as [
    string,
    string,
  ];
  const [parse, format, codec] = [parseName, formatName, name].map((wanted) => unit.name(wanted)) as [
    string,
    string,
    string,
  ];
  return () => {
    const { body, carrier, span } = unit.rule(key);
    const global = (type: string): string =>
      unit.program.grammar.types.has(type) ? `globalThis.${type}` : type;
    const [input, output] = signatureOf(carrier, global);
    const carrierName = carrier === "text" ? textCarrier(unit, body) : carrierCode(carrier);
    const parser = unit.name(`${codec}Parser`);
    const reader = `${unit.once(hasLongLiteral)(body) ? `${PURE} rt.showingLiterals(${carrierName})` : carrierName}, ${ruleReader(unit, key)}`;
    const parts = `${PURE} rt.${carrier === "bytes" && !unit.once(mayGoOn)(body) ? "straightParser" : "parser"}(${reader})`;
    const declarations: Declaration[] = [{ kind: "constant", name: parser, code: parts }];
    // The inspector's module never writes.
    const { writing, reread, constants } = unit.program.noteOutline
      ? { writing: "undefined", reread: undefined, constants: [] }
      : formatEntry(unit, { rule: key, codec, parser, carrier: carrierName });
    declarations.push(...constants);
    const streamed = { name, rule: key, typeName, reread };
    const documented = (summary: string): string => (doc ? `${doc}\n\n${summary}` : summary);
    return [
      ...declarations,
      {
        kind: "function",
        name: parse,
        exportedAs: parseName,
        doc: documented("@throws `ParseError` if the grammar does not accept all of `input`."),
        parameters: [
          { name: "input", type: input },
          { name: "options", type: "rt.ParseOptions", optional: true },
        ],
        returns: typeName,
        statements: [`return rt.parse(${parser}, input, options);`],
        span,
      },
      {
        kind: "function",
        name: format,
        exportedAs: formatName,
        doc: documented("@throws `FormatError` if `value` cannot be written so that it reads back the same."),
        parameters: [
          { name: "value", type: typeName },
          { name: "options", type: "rt.FormatOptions", optional: true },
        ],
        returns: output,
        statements: [`return ${writing}${output === "unknown" ? "" : typed(` as ${output}`)};`],
        span,
      },
      {
        kind: "constant",
        name: codec,
        exportedAs: name,
        doc,
        ...codecEntry(unit, { ...streamed, parser, format, input, output }),
      },
    ];
  };
}
