import type { ItemSyntax, Range, Syntax, SyntaxOf } from "../tree.ts";
import { breaking, type Doc, group, ifBroken, indent, line, softLine } from "./doc.ts";
import { type Entry, isSpreadOut, type ListStyle, list } from "./lists.ts";
import { bytesText, labelText, literalText, respelled } from "./literals.ts";
import {
  ANY,
  CHOICE,
  isUnclear,
  levelOf,
  PRIMARY,
  SEQUENCE,
  startsLikeOperator,
  UNARY,
  VALUE,
  VIA,
} from "./precedence.ts";
import type { Source } from "./source.ts";

/** Whether it ends in a bracket within which it can go on over lines. */
function opensBracket(node: Syntax): boolean {
  if (node.kind === "lambda") return opensBracket(node.body);
  if (node.kind === "call") return node.args.slice(-1).some(opensBracket);
  return node.kind === "braces" || node.kind === "match" || node.kind === "biCase";
}

const isShort = (node: Syntax): boolean => ["constant", "unary", "name"].includes(node.kind);

/** Prints codecs and values. Each method is called in the order of the text, as it takes the comments. */
export class ExpressionPrinter {
  readonly #source: Source | undefined;
  /** Inside `( )` or `[ ]`, where a sequence may go on in the next line. */
  #isInBrackets = false;

  constructor(source?: Source) {
    this.#source = source;
  }

  /** `node` where at least `level` is needed. */
  print(node: Syntax, level: number = ANY): Doc {
    const comments = this.#source?.take(node.start, ({ endsLine }) => !endsLine) ?? [];
    return [
      comments.map(({ text }) => `${text} `),
      levelOf(node) < level ? this.#bracketed(node) : this.#bare(node),
    ];
  }

  value(node: Syntax): Doc {
    return this.print(node, VALUE);
  }

  /** `body` after a sign such as `=`: on the same line, or below it where that reads better. */
  afterSign(body: Syntax, level: number = ANY): Doc {
    const comment = this.#source?.nextComment;
    const hasComment =
      !!comment && comment.end <= body.start && this.#source?.hasLineEnd(comment.end, body.start);
    const isList = levelOf(body) >= level && (body.kind === "choice" || body.kind === "binary");
    if (!hasComment && !isList) return [" ", this.print(body, level)];
    const print = (): Doc => (isList ? this.#lines(body) : this.print(body, level));
    return group(indent([line, list(this.#source, [{ start: body.start, end: body.end, print }])]));
  }

  valueAfterSign(body: Syntax): Doc {
    return this.afterSign(body, VALUE);
  }

  #entry(node: Syntax, level: number, marks?: Pick<Entry, "before" | "after">): Entry {
    return { start: node.start, end: node.end, print: () => this.print(node, level), ...marks };
  }

  #inside(isInBrackets: boolean, print: () => Doc): Doc {
    const outer = this.#isInBrackets;
    this.#isInBrackets = isInBrackets;
    const doc = print();
    this.#isInBrackets = outer;
    return doc;
  }

  #bracketed(node: Syntax): Doc {
    const source = this.#source;
    const close = source?.codeAfter(node.end) ?? 0;
    const within = { start: node.start, end: source?.code[close] === ")" ? close : node.end };
    const isList = node.kind === "choice" || node.kind === "binary";
    const print = (): Doc =>
      isList ? this.#lines(node) : node.kind === "sequence" ? this.#sequence(node, true) : this.#bare(node);
    const body = this.#inside(true, () =>
      list(source, [{ start: node.start, end: node.end, print }], { within }),
    );
    const hugs =
      !isList && node.kind !== "conditional" && !source?.code.slice(node.end, close).includes("\n");
    return hugs && node.kind !== "sequence"
      ? ["(", body, ")"]
      : group(["(", indent([softLine, body]), softLine, ")"]);
  }

  /** The alternatives of a choice, or the operands of one level, each at the same depth. */
  #lines(node: Syntax): Doc {
    if (node.kind === "choice") {
      const entries = node.alternatives.map((each, index) =>
        this.#entry(each, VIA, { before: index ? "| " : "" }),
      );
      return group(list(this.#source, entries, { fills: node.alternatives.every(isShort) }));
    }
    const level = levelOf(node);
    const entries: Entry[] = [];
    let [first, after, needed]: [Syntax, string, number] = [node, "", level];
    while (first.kind === "binary" && levelOf(first) === level && needed === level) {
      const { operator, left, right }: SyntaxOf<"binary"> = first;
      entries.unshift(this.#entry(right, isUnclear(operator, right) ? UNARY : level + 1, { after }));
      [first, after, needed] = [left, ` ${operator}`, isUnclear(operator, left) ? UNARY : level];
    }
    return group(list(this.#source, [this.#entry(first, needed, { after }), ...entries], { fills: true }));
  }

  #bare(node: Syntax): Doc {
    const spelled =
      this.#source?.text.slice(node.start, node.end) ?? (node as { spelling?: string }).spelling;
    switch (node.kind) {
      case "constant":
        return spelled === undefined ? literalText(node.value) : respelled(spelled);
      case "bytes":
        return spelled ?? bytesText(node.hex);
      case "class":
        return `/${node.source}/${node.flags}`;
      case "name":
        return node.name;
      case "member":
        return [this.print(node.object, PRIMARY), ".", node.name.text];
      case "index":
        return [this.print(node.object, PRIMARY), "[", this.#inside(true, () => this.print(node.index)), "]"];
      case "call":
        return [
          this.#bare(node.callee),
          this.#elements("(", node.args, ")", { start: node.callee.end, end: node.end }),
        ];
      case "list":
        return spelled?.startsWith("(")
          ? this.#elements("(", node.items, ")", node)
          : this.#elements("[", node.items, "]", node);
      case "spread":
        return ["...", this.value(node.operand)];
      case "lambda": {
        const names = node.parameters.map(({ text }) => text).join(", ");
        return [node.parameters.length === 1 ? names : `(${names})`, " =>", this.afterSign(node.body)];
      }
      case "unary":
        return [node.operator, this.print(node.operand, UNARY)];
      case "binary":
      case "choice":
        return indent(this.#lines(node));
      case "conditional":
        return this.#conditional(node);
      case "sequence":
        return this.#sequence(node);
      case "via":
        return this.#steps(node);
      case "focus":
        return [this.print(node.value, CHOICE), " =|=", this.afterSign(node.body)];
      case "braces":
        return this.#braces(
          node.items.map((item) => ({
            start: item.start,
            end: item.end,
            doc: item.doc,
            print: () => this.#item(item),
          })),
          node,
          { isTall: !this.#source && node.items.length > 3 },
        );
      case "match": {
        const subject = this.value(node.subject);
        const arms = node.arms.map(({ start, end, patterns, body }) => {
          const entries = patterns.map((each, index) =>
            this.#entry(each, VALUE, { before: index ? "| " : "" }),
          );
          const print = (): Doc => [
            group(indent(list(this.#source, entries, { fills: true }))),
            " =>",
            this.afterSign(body),
          ];
          return { start, end, print };
        });
        const within = { start: node.subject.end, end: node.end };
        return [
          "match ",
          subject,
          " ",
          this.#braces(arms, within, { isTall: !this.#source && arms.length > 2 }),
        ];
      }
      case "biCase": {
        const cases = node.cases.map(({ start, end, left, right }) => {
          return { start, end, print: (): Doc => [this.value(left), " <->", this.valueAfterSign(right)] };
        });
        return [
          "biCase ",
          this.#braces(cases, node, { fills: node.cases.every(({ left }) => isShort(left)) }),
        ];
      }
      case "lowered":
        throw new Error("a lowered value has no syntax");
    }
  }

  #item(item: ItemSyntax): Doc {
    if (item.kind === "bare") return this.print(item.body);
    if (item.kind === "spread") return ["...", this.print(item.body)];
    if (!item.name) return ["return ", this.print(item.body)];
    return [labelText(item.name.text), item.kind === "field" ? ":" : " <-", this.afterSign(item.body)];
  }

  #braces(entries: readonly Entry[], within: Range, style: ListStyle & { isTall?: boolean }): Doc {
    if (entries.length === 0 && !this.#source?.hasComment(within.start, within.end)) return "{}";
    const body = this.#inside(false, () =>
      list(this.#source, entries, { ...style, joint: ", ", keepsBlankLines: true, within }),
    );
    const tall: Doc = style.isTall ? breaking() : [];
    return group(["{", tall, indent([line, body]), line, "}"]);
  }

  #elements(open: string, items: readonly Syntax[], close: string, within: Range): Doc {
    const source = this.#source;
    const last = items.at(-1);
    const entries = items.map((item) => this.#entry(item, ANY, { after: item === last ? "" : "," }));
    const isPlain =
      !isSpreadOut(source, items, within) && !source?.hasComment(last?.end ?? within.start, within.end);
    return this.#inside(true, () => {
      if (
        isPlain &&
        (!last || (open === "(" && opensBracket(last) && !items.slice(0, -1).some(opensBracket)))
      )
        return [open, inOneLine(entries), close];
      const body = list(source, entries, { within, fills: open === "[" && items.every(isShort) });
      return group([open, indent([softLine, body]), softLine, close]);
    });
  }

  #sequence({ parts }: SyntaxOf<"sequence">, isAlone = false): Doc {
    const entries = parts.map((part, index) =>
      this.#entry(part, index > 0 && startsLikeOperator(part) ? PRIMARY : UNARY),
    );
    if (this.#hugs(parts, (last) => last.kind === "choice")) return inOneLine(entries);
    const body = list(this.#source, entries, { fills: true });
    if (this.#isInBrackets) return group(isAlone ? body : indent(body));
    return group([ifBroken("("), indent([softLine, body]), softLine, ifBroken(")")]);
  }

  #steps(node: SyntaxOf<"via">): Doc {
    const steps: Syntax[] = [];
    let first: Syntax = node;
    for (; first.kind === "via"; first = first.body) steps.unshift(first.bijection);
    const entries = [
      this.#entry(first, SEQUENCE),
      ...steps.map((step) => this.#entry(step, SEQUENCE, { before: "via " })),
    ];
    return this.#hugs([first, ...steps]) ? inOneLine(entries) : group(indent(list(this.#source, entries)));
  }

  /** Whether the parts stay on one line, which only the brackets of one of them interrupt. */
  #hugs(parts: readonly Syntax[], alsoLast?: (last: Syntax) => boolean): boolean {
    if (isSpreadOut(this.#source, parts)) return false;
    const isTall =
      this.#source?.hasLineEnd(parts[0]?.start ?? 0, parts.at(-1)?.end ?? 0) ?? parts.some(opensBracket);
    return isTall || parts.slice(-1).some((last) => opensBracket(last) || alsoLast?.(last));
  }

  #conditional(node: SyntaxOf<"conditional">): Doc {
    const entries = this.#branches(node);
    const isTall = !isSpreadOut(this.#source, entries) && this.#source?.hasLineEnd(node.start, node.end);
    return isTall ? inOneLine(entries) : group(indent(list(this.#source, entries)));
  }

  /** `a`, `? b` and `: c`; or in a chain, each condition with its result. */
  #branches(node: SyntaxOf<"conditional">): Entry[] {
    if (node.whenFalse.kind !== "conditional") {
      return [
        this.#entry(node.condition, VALUE + 1),
        this.#entry(node.whenTrue, VALUE + 1, { before: "? " }),
        this.#entry(node.whenFalse, VALUE, { before: ": " }),
      ];
    }
    const entries: Entry[] = [];
    let rest: Syntax = node;
    for (; rest.kind === "conditional"; rest = rest.whenFalse) {
      const { condition, whenTrue } = rest;
      const print = (): Doc => [this.print(condition, VALUE + 1), " ? ", this.print(whenTrue, VALUE + 1)];
      entries.push({
        start: condition.start,
        end: whenTrue.end,
        before: entries.length > 0 ? ": " : "",
        print,
      });
    }
    return [...entries, this.#entry(rest, VALUE, { before: ": " })];
  }
}

function inOneLine(entries: readonly Entry[]): Doc {
  return entries.map(({ before = "", after = "", print }, index) => [
    index ? " " : "",
    before,
    print(),
    after,
  ]);
}
