import { camelCase, RESERVED, STRINGS, typed } from "./code.ts";
import { withPlainNames } from "./local-names.ts";

interface Line {
  text: string;
  /** The variable that the line declares or sets; the line goes if nothing reads that. */
  readonly sets?: string;
  /** What stays of it then, for its effect. */
  readonly effect?: string;
}

/** The names of a module's own declarations, which no local may hide. */
const MODULE_NAME = /^(read|skip|scan|write)[A-Z0-9]|^part$|(Extern|Parser|Rule|Reread|Part|Outline)\d*$/;

/** A longer `if` gets braces. */
const WIDTH = 100;

function namesUsedIn({ text, sets }: Line): string[] {
  const code = text.replace(STRINGS, '""').replace(/\/\/.*/, "");
  const names = code.match(/(?<![\w$]|[^.]\.|break |continue )[A-Za-z_$][\w$]*(?![\w$]|:)/g) ?? [];
  return sets ? names.filter((name) => name !== sets) : names;
}

/** Steps over input that nobody looks at become one. */
function joinSteps(lines: readonly string[]): string[] {
  const stepOf = (line = ""): number => Number(/^pos \+= (\d+);$/.exec(line)?.[1]);
  const joined: string[] = [];
  for (const line of lines) {
    const both = stepOf(joined.at(-1)) + stepOf(line);
    if (Number.isNaN(both)) joined.push(line);
    else joined[joined.length - 1] = `pos += ${both};`;
  }
  return joined;
}

/** Without the statements that follow a jump in their block, in which TypeScript would narrow nothing. */
function reachable(lines: readonly Line[]): Line[] {
  let depth = -1;
  return lines.filter(({ text }) => {
    if (depth < 0) {
      if (/^(return|break|continue)\b.*;$/.test(text)) depth = 0;
      return true;
    }
    if (text.startsWith("}") && --depth < 0) return true;
    if (text.endsWith("{") && !text.startsWith("//")) depth++;
    return false;
  });
}

/** Names the unused parameters of inner functions so that TypeScript knows that this is meant. */
function withUnusedMarked(lines: readonly string[]): string[] {
  return lines.map((line, start) => {
    if (!/^const .* => \{$/.test(line)) return line;
    let depth = 1;
    let end = start + 1;
    for (; depth > 0 && end < lines.length; end++)
      depth += Number(lines[end]?.endsWith("{")) - Number(lines[end]?.startsWith("}"));
    const uses = new Set(lines.slice(start + 1, end).flatMap((text) => namesUsedIn({ text })));
    return line.replace(/(?<== \(|, )(r|w|pos|value|trace)\b(?![.$])/g, (name) =>
      uses.has(name) ? name : `_${name}`,
    );
  });
}

function indented(lines: readonly string[]): string[] {
  let depth = 0;
  return lines.flatMap((text, index) => {
    if (text.startsWith("}")) depth--;
    const line = "  ".repeat(depth) + text;
    if (!text.endsWith("{") || text.startsWith("//")) return [line];
    depth++;
    return lines[index + 1]?.startsWith("}") ? [line, `${"  ".repeat(depth)}// Nothing to do.`] : [line];
  });
}

/** The statements of one function. Emitters declare freely: what nobody uses is left out. */
export class Body {
  private lines: Line[] = [];
  private readonly taken: Map<string, number>;
  readonly parameters: readonly string[];
  /** A last look at the lines, before locals get their names. */
  private readonly polish: (lines: string[]) => string[];

  constructor(parameters: readonly string[], polish = (lines: string[]): string[] => lines) {
    this.polish = polish;
    this.parameters = parameters;
    this.taken = new Map(parameters.map((name) => [name, 1]));
  }

  /** A name that nothing else in the function has. `finish` shortens `size$2` to `size` where scopes allow. */
  name(hint: string): string {
    const word = camelCase(hint.replace(/\$\d+/g, "")).replace(/^[A-Z]+/, (capitals) =>
      capitals.toLowerCase(),
    );
    const stem = /^[a-z]/.test(word) && !MODULE_NAME.test(word) ? word : "field";
    const name = RESERVED.has(stem) ? `${stem}Value` : stem;
    const count = (this.taken.get(name) ?? 0) + 1;
    this.taken.set(name, count);
    return count > 1 ? `${name}$${count}` : name;
  }

  add(...statements: string[]): void {
    for (const text of statements) this.lines.push({ text });
  }

  /** Declares `name`, which must come from `name()`. */
  define(name: string, code: string, type?: string): string {
    this.lines.push({ text: `const ${name}${type ? typed(`: ${type}`) : ""} = ${code};`, sets: name });
    return name;
  }

  constant(hint: string, code: string, type?: string): string {
    return this.define(this.name(hint), code, type);
  }

  /** A constant whose `code` must run even if it is not used. */
  result(hint: string, code: string): string {
    const name = this.name(hint);
    this.lines.push({ text: `const ${name} = ${code};`, sets: name, effect: `${code};` });
    return name;
  }

  variable(hint: string, code?: string, type = code ? undefined : "unknown"): string {
    const name = this.name(hint);
    this.lines.push({
      text: `let ${name}${type ? typed(`: ${type}`) : ""}${code ? ` = ${code}` : ""};`,
      sets: name,
    });
    return name;
  }

  /** Declares `name`, which must come from `name()`, as a variable. */
  declare(name: string, code: string | undefined, annotation?: string): void {
    this.lines.push({
      text: `let ${name}${annotation ? typed(annotation) : ""}${code ? ` = ${code}` : ""};`,
      sets: name,
    });
  }

  /** `code` must have no effect. */
  assign(name: string, code: string, operator = "="): void {
    this.lines.push({ text: `${name} ${operator} ${code};`, sets: name });
  }

  block(head: string, inside: () => void, tail = "}"): void {
    this.add(`${head} {`);
    inside();
    this.add(tail);
  }

  when(test: string, statements: () => readonly string[], comment?: string): void {
    if (test === "false") return;
    const lines = statements();
    const note = comment ? ` // ${comment}` : "";
    if (test === "true") this.add(...lines);
    else if (lines.length === 1 && `${test}${lines[0]}`.length < WIDTH)
      this.add(`if (${test}) ${lines[0]}${note}`);
    else this.add(...(comment ? [note.trim()] : []), `if (${test}) {`, ...lines, "}");
  }

  /** An `if` chain. It ends at the first test that always holds. */
  branches(cases: readonly (readonly [test: string, inside: () => void])[]): void {
    let opened = false;
    for (const [test, inside] of cases) {
      if (test === "false") continue;
      if (test !== "true") this.add(opened ? `} else if (${test}) {` : `if (${test}) {`);
      else if (opened) this.add("} else {");
      opened ||= test !== "true";
      inside();
      if (test === "true") break;
    }
    if (opened && this.lines.at(-1)?.text === "} else {") this.lines.pop();
    if (opened) this.add("}");
  }

  /**
   * A block, or with `head` a loop, that `exit()` leaves. It says whether that is used; a block that
   * is never left early is not made at all.
   */
  labelled(hint: string, inside: (exit: () => string, label: string) => void, head = ""): boolean {
    const label = this.name(hint);
    const opening: Line = { text: `${label}: ${head}${head && " "}{` };
    const start = this.lines.push(opening) - 1;
    const exit = `break ${label};`;
    let used = false;
    inside(() => {
      used = true;
      return exit;
    }, label);
    // Leaving is no step where the block ends anyway, also at the end of its last `if`.
    const opener = this.lines
      .slice(start, -1)
      .findLast(({ text }) => text.endsWith("{") || text.startsWith("}"));
    const last = this.lines.at(-1)?.text === "}" && opener?.text.startsWith("if (") ? -2 : -1;
    if (!head && this.lines.at(last)?.text === exit) this.lines.splice(last, 1);
    const named = this.lines
      .slice(start)
      .some(({ text }) => text.includes(exit) || text.includes(`continue ${label};`));
    if (!named && !head) this.lines.splice(start, 1);
    else {
      if (!named) opening.text = `${head} {`;
      this.add("}");
    }
    return used;
  }

  /** The indented lines, and the names that they use. */
  finish(): { statements: string[]; uses: ReadonlySet<string> } {
    let uses = new Set<string>();
    const used = new Map(reachable(this.lines).map((line) => [line, namesUsedIn(line)]));
    for (let count = -1; count !== used.size; ) {
      count = used.size;
      uses = new Set([...used.values()].flat());
      for (const line of used.keys())
        if (line.sets && !line.effect && !uses.has(line.sets)) used.delete(line);
    }
    const kept = [...used.keys()].map(({ text, sets, effect }) =>
      effect && sets && !uses.has(sets) ? effect : text,
    );
    const jumps = new Set(kept.flatMap((text) => text.match(/(?<=\b(?:break|continue) )[\w$]+(?=;)/g) ?? []));
    const labelled = kept.map((text) =>
      text.replace(/^(?!default:)([\w$]+): (?=.*\{$)/, (all, label) => (jumps.has(label) ? all : "")),
    );
    const lines = withUnusedMarked(this.polish(joinSteps(labelled)));
    const statements = indented(withPlainNames(lines, this.parameters));
    return { statements, uses: new Set(lines.flatMap((text) => namesUsedIn({ text }))) };
  }
}
