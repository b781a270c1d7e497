/** From a path into the tables to the statement that defines it, for the line of an error. */
import type { Path } from "../../runtime/index.ts";
import type { Pair, Statements } from "./toml-values.ts";

interface Place {
  /** How many steps of the path it accounts for. */
  readonly depth: number;
  readonly path: Path;
}

function commonLength(a: Path, b: Path): number {
  const index = a.findIndex((step, at) => step !== b[at]);
  return index < 0 ? a.length : index;
}

function* pairPlaces(pairs: Pair[], home: Path, prefix: Path, sought: Path): Iterable<Place> {
  for (const [index, { key }] of pairs.entries()) {
    const whole = [...home, ...key];
    const depth = commonLength(whole, sought);
    const part = depth === whole.length ? ["value", ...sought.slice(depth)] : ["key"];
    yield { depth, path: [...prefix, index, ...part] };
  }
}

function* places({ pairs, sections }: Statements, sought: Path): Iterable<Place> {
  yield* pairPlaces(pairs, [], ["pairs"], sought);
  const lastIndexes = new Map<string, number>();
  for (const [index, { key, repeated, pairs }] of sections.entries()) {
    const home: Path = [];
    for (const [depth, name] of key.entries()) {
      home.push(name);
      const id = JSON.stringify(home);
      if (repeated && depth === key.length - 1) lastIndexes.set(id, (lastIndexes.get(id) ?? -1) + 1);
      const last = lastIndexes.get(id);
      if (last !== undefined) home.push(last);
    }
    yield { depth: commonLength(home, sought), path: ["sections", index, "key"] };
    yield* pairPlaces(pairs, home, ["sections", index, "pairs"], sought);
  }
}

/** The first statement that goes furthest along `sought`. */
export function locate(statements: Statements, sought: Path): Path {
  let best: Place = { depth: 0, path: [] };
  for (const place of places(statements, sought)) if (place.depth > best.depth) best = place;
  return best.path;
}
