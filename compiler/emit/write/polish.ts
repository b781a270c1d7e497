// Emitters leave a block by `break`, test each call, and take fields one at a time, as that works anywhere.
// This turns the result into what a person would have written. It never changes what the code does.
import { all, not, STRINGS } from "../code.ts";

interface Block {
  readonly head: string;
  readonly body: Statement[];
  /** The line that ends it; or the next branch of an `if`. */
  readonly tail: string | Block;
}
type Statement = string | Block;

/** A longer `if` gets braces. */
const WIDTH = 100;

function parse(lines: string[]): Statement[] {
  const opens = (line: string): boolean => line.endsWith("{") && !line.startsWith("//");
  const block = (head: string): Block => {
    const body = parse(lines);
    const end = lines.pop() as string;
    return { head, body, tail: opens(end) ? block(end.slice(2, -2)) : end };
  };
  const statements: Statement[] = [];
  while (lines.length > 0 && !lines.at(-1)?.startsWith("}")) {
    const line = lines.pop() as string;
    const [, test, jump] = /^if \((.*)\) ((?:break [\w$]+|return -1);)$/.exec(line) ?? [];
    if (test && jump) statements.push(when(test, [jump]));
    else statements.push(opens(line) ? block(line.slice(0, -1).trimEnd()) : line);
  }
  return statements;
}

function print(statement: Statement, opening = ""): string[] {
  if (typeof statement === "string") return [statement];
  const { head, tail } = statement;
  const inside = statement.body.flatMap((each) => print(each));
  const [only = "", second] = inside;
  const isShort = !second && /^(?!const |let |if |\/\/)./.test(only) && head.length + only.length < WIDTH;
  if (testOf(statement) && !opening && tail === "}" && isShort) return [`${head} ${only}`];
  return [
    `${opening}${head}${head && " "}{`,
    ...inside,
    ...(typeof tail === "string" ? [tail] : print(tail, "} ")),
  ];
}

const when = (test: string, body: Statement[], tail: Block["tail"] = "}"): Block => ({
  head: `if (${test})`,
  body,
  tail,
});

const testOf = (statement: Statement | undefined): string | undefined =>
  typeof statement === "object" ? /^(?:else )?if \((.*)\)$/.exec(statement.head)?.[1] : undefined;

const labelOf = (statement: Statement | undefined): string | undefined =>
  typeof statement === "object" ? /^([\w$]+):$/.exec(statement.head)?.[1] : undefined;

/** An `if` without an `else`, whose last statement is `jump`. */
const endsIn = (statement: Statement | undefined, jump: string): statement is Block =>
  !!testOf(statement) && (statement as Block).tail === "}" && (statement as Block).body.at(-1) === jump;

const mentions = (statements: readonly Statement[], text: string | RegExp): boolean =>
  statements
    .flatMap((each) => print(each))
    .some((line) => (typeof text === "string" ? line.includes(text) : text.test(line)));

const MOVES = /\bpos(?: [-+*/]?= |\+\+)/;
const isJump = (statement: Statement | undefined): boolean =>
  typeof statement === "string" && /^(return|break|continue)\b/.test(statement);

const opposite = (test: string): string =>
  test === "pos < 0" ? "pos >= 0" : test === "pos >= 0" ? "pos < 0" : not(test);

function branch(test: string, whenTrue: Statement[], whenFalse: Statement[]): Statement[] {
  if (whenTrue.length === 0)
    return whenFalse.length > 0 ? branch(opposite(test), whenFalse, []) : [when(test, [])];
  const [only, second] = whenFalse;
  const [inner] = whenTrue;
  if (only === undefined && whenTrue.length === 1 && testOf(inner) && (inner as Block).tail === "}")
    return [when(all([test, testOf(inner) as string]), (inner as Block).body)];
  if (only === undefined) return [when(test, whenTrue)];
  if (isJump(whenTrue.at(-1))) return [when(test, whenTrue), ...whenFalse];
  if (second === undefined && isJump(only)) return [when(opposite(test), whenFalse), ...whenTrue];
  const isChain = second === undefined && testOf(only);
  const tail = isChain
    ? { ...(only as Block), head: `else ${(only as Block).head}` }
    : { head: "else", body: whenFalse, tail: "}" };
  return [when(test, whenTrue, tail)];
}

/** What the `else` of `block` does. */
function otherwise({ tail }: Block): Statement[] {
  if (typeof tail === "string") return [];
  return tail.head === "else" ? tail.body : [{ ...tail, head: tail.head.slice("else ".length) }];
}

/** `statements` with an `if` or an `else` for each `exit`, if that is possible within `depth` levels. */
function withoutExit(statements: Statement[], exit: string, depth: number): Statement[] | undefined {
  const index = statements.findIndex((each) => mentions([each], exit));
  const [found, ...rest] = statements.slice(index);
  if (index < 0) return statements;
  if (found === exit) return statements.slice(0, index);
  if (!endsIn(found, exit) && (rest.length > 0 || !testOf(found))) return undefined;
  const block = found as Block;
  const after = withoutExit([...otherwise(block), ...rest], exit, block.body.length > 1 ? depth : depth - 1);
  const inside = depth > 0 && withoutExit(block.body, exit, depth);
  return after && inside
    ? [...statements.slice(0, index), ...branch(testOf(block) as string, inside, after)]
    : undefined;
}

/** `statements`, which `return pos` follows, returning as early as they can. */
function returning(statements: Statement[]): Statement[] {
  const last = statements.at(-1);
  const before = statements.slice(0, -1);
  const [test, label] = [testOf(last), labelOf(last)];
  if (isJump(last)) return statements;
  const [, adds, end] = /^pos (?:(\+)= (?=[\w$]+;)|= )(.*)/.exec(typeof last === "string" ? last : "") ?? [];
  if (end) return [...before, `return ${adds ? "pos + " : ""}${end}`];
  if (typeof last !== "object") return [...statements, "return pos;"];
  if (test === "pos < 0" && endsIn(last, "return -1;") && last.body.length === 1) return returning(before);
  if (test && last.tail !== "}")
    return [...before, when(test, returning(last.body)), ...returning(otherwise(last))];
  if (!label) return [...statements, "return pos;"];
  const exit = `break ${label};`;
  const lines = last.body
    .flatMap((each) => print(each))
    .map((line) => (line.endsWith(exit) ? `${line.slice(0, -exit.length)}return pos;` : line));
  return [
    ...before,
    ...simplify(parse([...lines, ...(isJump(lines.at(-1)) ? [] : ["return pos;"])].reverse())),
  ];
}

function simplifyBlock({ head, body, tail }: Block): Block {
  const marked = (name: string): string =>
    mentions(body, new RegExp(`\\b${name.replace("$", "\\$")}\\b`)) ? name : `_${name}`;
  return {
    // TypeScript wants the parameters that a function does not use to be marked.
    head: head.replace(/(?<= = \()[\w$, ]+(?=\) =>$)/, (names) => names.replace(/\b[a-z][\w$]*/g, marked)),
    body: simplify(body),
    tail: typeof tail === "string" ? tail : simplifyBlock(tail),
  };
}

function simplify(given: Statement[]): Statement[] {
  if (given.at(-1) === "return pos;" && given.length > 1) {
    const [last, ...before] = given.slice(0, -1).reverse() as [Statement];
    // A label at the end becomes returns, and so is not first turned into branches.
    const tidy = labelOf(last) ? [...simplify(before.reverse()), last] : simplify(given.slice(0, -1));
    return returning(tidy);
  }
  const statements: Statement[] = [];
  let isUnmoved = false;
  for (const statement of given) {
    const label = labelOf(statement);
    if (typeof statement === "string") {
      if (statement === "w.job.doubt = true;" && statements.at(-1) === statement) continue;
      if (!isUnmoved || !/^pos = start[\d$]*;$/.test(statement)) statements.push(statement);
      isUnmoved &&= !MOVES.test(statement);
      continue;
    }
    const block = simplifyBlock(statement);
    const test = testOf(block);
    const exit = `break ${label};`;
    const lastExit = block.body.findLastIndex((each) => mentions([each], exit));
    isUnmoved =
      !!label?.startsWith("alternative") &&
      isJump(block.body.at(-1)) &&
      !mentions(block.body.slice(0, lastExit + 1), MOVES);
    if (label) statements.push(...(withoutExit(block.body, exit, 2) ?? [block]));
    else statements.push(...(test ? branch(test, block.body, otherwise(block)) : [block]));
  }
  return statements;
}

export function polish(given: string[]): string[] {
  const lines = simplify(parse([...given].reverse())).flatMap((statement) => print(statement));
  const words = lines.flatMap(
    (line) =>
      line
        .replace(STRINGS, "")
        .replace(/\/\/.*/, "")
        .match(/(?<![\w$]|[^.]\.)start[\d$]*(?![\w$:])/g) ?? [],
  );
  const isUnused = (line: string): boolean => {
    const name = /^const (start[\d$]*) = pos;$/.exec(line)?.[1];
    return !!name && words.indexOf(name) === words.lastIndexOf(name);
  };
  return lines.filter((line) => !isUnused(line));
}

/** Fields that are taken one after another from one object are taken together. `lines` are final. */
export function destructured(lines: readonly string[]): string[] {
  const joined: string[] = [];
  for (const line of lines) {
    const [, margin, name, object, key] =
      /^( *)const ([\w$]+) = ([\w$]+)\["([A-Za-z_]\w*)"\];$/.exec(line) ?? [];
    const [, earlier, from] = /^ *const \{ (.*) \} = ([\w$]+);$/.exec(joined.at(-1) ?? "") ?? [];
    const field = name === key ? name : `${key}: ${name}`;
    const fits = from === object && `${earlier}${field}`.length < WIDTH - 20;
    if (!name) joined.push(line);
    else
      joined.splice(
        fits ? -1 : joined.length,
        1,
        `${margin}const { ${fits ? `${earlier}, ` : ""}${field} } = ${object};`,
      );
  }
  return joined;
}
