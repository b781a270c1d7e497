import { type Document, isAlias, isMap, isNode, isScalar, isSeq, parseDocument } from "yaml";
import type { Span } from "../core/span.ts";

/** A spec that breaks Kaitai's rules. */
export class SpecError extends Error {
  readonly span: Span;

  constructor(message: string, span: Span) {
    super(message);
    this.span = span;
  }
}

const MOST_NODES = 1_000_000;

/** A YAML node with its place. Every scalar is text, so that `on` stays a name and 64-bit integers stay whole. */
export class Yaml {
  readonly span: Span;
  private readonly node: unknown;
  private readonly source: { readonly document: Document; visits: number };

  private constructor(node: unknown, source: Yaml["source"], around: Span) {
    const range = isNode(node) ? node.range : undefined;
    this.span = range ? { file: around.file, start: range[0], end: range[1] } : around;
    this.node = isAlias(node) ? node.resolve(source.document) : node;
    this.source = source;
    if (++source.visits > MOST_NODES) this.fail("these aliases expand without end");
  }

  static parse(text: string, file: string): Yaml {
    const document = parseDocument(text, { schema: "failsafe", prettyErrors: false });
    const [error] = document.errors;
    if (error)
      throw new SpecError(`this is no YAML: ${error.message}`, {
        file,
        start: error.pos[0],
        end: error.pos[1],
      });
    return new Yaml(document.contents, { document, visits: 0 }, { file, start: 0, end: 0 });
  }

  fail(message: string): never {
    throw new SpecError(message, this.span);
  }

  get isList(): boolean {
    return isSeq(this.node);
  }

  get isMap(): boolean {
    return isMap(this.node);
  }

  get isPlain(): boolean {
    return isScalar(this.node) && this.node.type === "PLAIN";
  }

  get text(): string {
    return isScalar(this.node) ? String(this.node.value ?? "") : this.fail("expected a single value");
  }

  get items(): Yaml[] {
    if (isSeq(this.node)) return this.node.items.map((item) => new Yaml(item, this.source, this.span));
    return this.isEmpty ? [] : this.fail("expected a list");
  }

  get entries(): [key: Yaml, value: Yaml][] {
    if (!isMap(this.node)) return this.isEmpty ? [] : this.fail("expected keys with values");
    return this.node.items.map(({ key, value }) => {
      const name = new Yaml(key, this.source, this.span);
      return [name, new Yaml(value, this.source, name.span)];
    });
  }

  /** The values by key. A key that starts with `-` is for other tools. */
  fields<Key extends string>(known: readonly Key[]): Partial<Record<Key, Yaml>> {
    const entries = this.entries.filter(([key]) => !key.text.startsWith("-"));
    for (const [key] of entries)
      if (!known.includes(key.text as Key)) key.fail(`\`${key.text}\` is no key here`);
    return Object.fromEntries(entries.map(([key, value]) => [key.text, value])) as Partial<Record<Key, Yaml>>;
  }

  private get isEmpty(): boolean {
    return !this.node || (isScalar(this.node) && !this.node.value);
  }
}
