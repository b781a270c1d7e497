import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { compiled, inRepository, saved } from "./built.ts";
import type { Table } from "./measure.ts";

export function size(): Table {
  const point = saved("point.fmt", 'export point = { "(", x: int, ", ", y: int, ")" }\n');
  const modules = {
    point: compiled(point),
    ...Object.fromEntries(
      ["csv", "json", "msgpack"].map((name) => [name, inRepository(`dist/grammars/formats/${name}.fmt.js`)]),
    ),
  };
  const rows = Object.entries(modules).map(([name, module]) => {
    const type = name[0].toUpperCase() + name.slice(1);
    const sizes = [`parse${type}`, `parse${type}, format${type}`, name].map((names) => {
      const stdin = {
        contents: `export { ${names} } from ${JSON.stringify(module)};`,
        resolveDir: inRepository(""),
      };
      const { outputFiles } = buildSync({ stdin, bundle: true, minify: true, format: "esm", write: false });
      return gzipSync(outputFiles[0].contents).length.toLocaleString("en");
    });
    return [`\`${name}\``, ...sizes];
  });
  return [["bytes of", "`parseX`", "`parseX` and `formatX`", "the codec object"], ...rows];
}
