/** `a as b, c` as pairs of the name before `as` and the name after it. */
function pairsOf(list: string): [string, string][] {
  return list
    .split(",")
    .map((item) => item.trim().split(" as "))
    .flatMap(([first, second]) => (first ? [[first, second ?? first] as [string, string]] : []));
}

/**
 * One of our own JavaScript modules as CommonJS. Their imports and exports start a line, and nothing else that
 * looks like one does. Every line keeps its number, for the source map.
 */
export function toCommonJs(module: string): string {
  const exported: [local: string, name: string][] = [];
  const lines = ['Object.defineProperty(exports, "__esModule", { value: true });'];
  const body = module
    .replace(/^(?=import |export )/m, '"use strict"; ')
    .replace(/^("use strict"; )?import \* as (\S+) from (".*");$/gm, "$1const $2 = require($3);")
    .replace(/^("use strict"; )?import \{(.*?)\} from (".*");$/gm, (_, start = "", list, path) => {
      const bindings = pairsOf(list).map(([name, local]) => (name === local ? name : `${name}: ${local}`));
      return `${start}const { ${bindings.join(", ")} } = require(${path});`;
    })
    .replace(/^("use strict"; )?export \{([^}]*)\}(?: from (".*"))?;$/gm, (_, start = "", list, path) => {
      for (const [local, name] of pairsOf(list))
        exported.push([path ? `require(${path}).${local}` : local, name]);
      return start;
    })
    .replace(/^export ((?:const|function) ([^\s(]+))/gm, (_, declaration, name) => {
      exported.push([name, name]);
      return declaration;
    });
  lines.push(...exported.map(([local, name]) => `exports.${name} = ${local};`));
  return `${body.trimEnd()}\n\n${lines.join("\n")}\n`;
}
