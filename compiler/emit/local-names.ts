import { STRINGS } from "./code.ts";

/** The first and last line on which a name can be seen. */
type Reach = [first: number, last: number];

const TOKEN = new RegExp(`${STRINGS.source}|//.*|(?<![\\w$]|[^.]\\.)[A-Za-z_][\\w$]*`, "g");
const DECLARED = /^(?:const|let) ([\w$]+)/;
const DECLARED_FOR_BLOCK = /^(?:([\w$]+): )?(?:for \((?:let|const) ([\w$]+))?.*\{$/;
const REDUNDANT_KEY = new RegExp(`${STRINGS.source}|(?<=[{,] )(\\w+): \\1(?=,| \\})`, "g");

function reachesOf(lines: readonly string[]): Map<string, Reach> {
  const reaches = new Map<string, Reach>();
  const open: Reach[] = [[0, lines.length]];
  for (const [index, line] of lines.entries()) {
    if (line.startsWith("}") && open.length > 1) (open.pop() as Reach)[1] = index;
    const name = DECLARED.exec(line)?.[1];
    if (name) reaches.set(name, open.at(-1) as Reach);
    if (!line.endsWith("{") || line.startsWith("//")) continue;
    const block: Reach = [index, lines.length];
    open.push(block);
    for (const own of DECLARED_FOR_BLOCK.exec(line)?.slice(1) ?? []) if (own) reaches.set(own, block);
  }
  return reaches;
}

/** Gives each `name$2` the plainest spelling that nothing in its scope has, as a person would name it. */
export function withPlainNames(lines: readonly string[], parameters: readonly string[]): string[] {
  const reaches = reachesOf(lines);
  const taken = new Map<string, Reach[]>();
  const everywhere: Reach = [0, lines.length];
  const named = lines.flatMap((line) =>
    [...line.matchAll(TOKEN)].flatMap(({ 0: token, index }) =>
      line[index + token.length] === ":" ? [] : [token],
    ),
  );
  for (const name of [...parameters, ...named, ...reaches.keys()])
    taken.set(name, [reaches.get(name) ?? everywhere]);
  const spellings = new Map<string, string>();
  for (const [name, reach] of reaches) {
    const [stem = name, suffix] = name.split("$");
    if (!suffix) continue;
    const isFree = (spelling: string): boolean =>
      !taken.get(spelling)?.some(([first, last]) => first < reach[1] && reach[0] < last);
    let spelling = stem;
    for (let count = 2; !isFree(spelling); count++) spelling = `${stem}${count}`;
    if (!taken.get(spelling)?.push(reach)) taken.set(spelling, [reach]);
    spellings.set(name, spelling);
  }
  return lines.map((line) =>
    line
      .replace(TOKEN, (token) => spellings.get(token) ?? token)
      .replace(REDUNDANT_KEY, (all, name?: string) => name ?? all),
  );
}
