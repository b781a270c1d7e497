/** The function around a CommonJS module has these as parameters, so only a block may declare them again. */
const WRAPPER_NAME = /^const (module|__filename|__dirname|jest)\b/m;

/** `a as b, c` as pairs of the name before `as` and the name after it. */
function pairsOf(list: string): [string, string][] {
  return list
    .split(",")
    .map((item) => item.trim().split(" as "))
    .flatMap(([first, second]) => (first ? [[first, second ?? first] as [string, string]] : []));
}

/**
 * One of our own JavaScript modules as CommonJS. Such a module opens with a comment, and each of its imports and
 * exports starts a line. The lines of functions keep their numbers, for the source map.
 */
export function toCommonJs(module: string): string {
  const lines = ['Object.defineProperty(exports, "__esModule", { value: true });'];
  const body = module
    .replace(/^import \* as (\S+) from (".*");$/gm, "const $1 = require($2);")
    .replace(/^import \{(.*?)\} from (".*");$/gm, (_, list, path) => {
      const bindings = pairsOf(list).map(([name, local]) => (name === local ? name : `${name}: ${local}`));
      return `const { ${bindings.join(", ")} } = require(${path});`;
    })
    .replace(/^export \{([^}]*)\}(?: from (".*"))?;$/gm, (_, list, path) => {
      for (const [local, name] of pairsOf(list))
        lines.push(`exports.${name} = ${path ? `require(${path}).` : ""}${local};`);
      return "";
    })
    .replace(/^export ((?:const|function) ([^\s(]+))/gm, (_, declaration, name) => {
      lines.push(`exports.${name} = ${name};`);
      return declaration;
    })
    .replace("\n", '\n"use strict"; ');
  const text = `${body.trimEnd()}\n\n${lines.join("\n")}\n`;
  return WRAPPER_NAME.test(body) ? `${text.replace("\n\n", "\n{\n")}}\n` : text;
}
