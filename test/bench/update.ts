// One edit with `update`, against one `parse` of the same file.
import { shipped } from "./built.ts";
import { race, seeded, type Table } from "./measure.ts";

const SCALE = Number(process.env.UPDATE_MEGABYTES ?? 1);
const GOAL = 10;

function records(count: number) {
  const random = seeded(7);
  return Array.from({ length: count }, (_, id) => ({
    id,
    name: random.words(2),
    active: random.next() < 0.5,
    balance: random.int(1_000_000) / 100,
    tags: Array.from({ length: random.int(5) }, () => random.word()),
  }));
}

/** Each gives a file of about 1 MB times `scale`, and finds the list in its value. */
const FILES = {
  async toml(scale: number) {
    const { document: codec } = await shipped("toml");
    const input = codec.format({ accounts: records(8500 * scale) }).replace(/^id = .*/gm, "$& # the key");
    return { codec, input, list: (value) => value.accounts, field: "name" };
  },
  async json(scale: number) {
    const { json: codec } = await shipped("json");
    const input = JSON.stringify({ data: { accounts: records(5400 * scale) } }, null, 2);
    return { codec, input, list: (value) => value.data.accounts, field: "name" };
  },
  async csv(scale: number) {
    const { csv: codec } = await shipped("csv");
    const input = codec.format(records(20_000 * scale).map((record) => Object.values(record).map(String)));
    return { codec, input, list: (value) => value, field: 1 };
  },
  async msgpack(scale: number) {
    const { msgpack: codec } = await shipped("msgpack");
    return { codec, input: codec.format(records(13_000 * scale)), list: (value) => value, field: "name" };
  },
  async binaryStl(scale: number) {
    const { binaryStl: codec } = await shipped("stl");
    const { next } = seeded(8);
    const point = () => [next(), next(), next()];
    const triangles = Array.from({ length: 20_000 * scale }, () => ({
      normal: point(),
      vertices: [point(), point(), point()],
      attribute: 0,
    }));
    const input = codec.format({ header: codec.parse(new Uint8Array(84)).header, triangles });
    return { codec, input, list: (value) => value.triangles, field: "attribute" };
  },
};

const other = (leaf) => (typeof leaf === "string" ? `${leaf}!` : leaf + 1);

/** All are in the middle of the list. */
const EDITS = {
  change(list, middle, field) {
    list[middle][field] = other(list[middle][field]);
  },
  insert(list, middle, field) {
    list.splice(middle, 0, Object.assign(structuredClone(list[0]), { [field]: other(list[0][field]) }));
  },
  remove: (list, middle) => list.splice(middle, 1),
};

export async function update(): Promise<Table> {
  const table: Table = [["one edit, in parses", "size", ...Object.keys(EDITS)]];
  for (const [name, make] of Object.entries(FILES)) {
    const { codec, input, list, field } = await make(SCALE);
    const updates = Object.entries(EDITS).map(([kind, edit]) => {
      const value = codec.parse(input);
      edit(list(value), list(value).length >> 1, field);
      if (Math.abs(codec.update(input, value).length - input.length) > 400)
        throw new Error(`${name}: more than the edit has changed`);
      return [kind, () => codec.update(input, value)];
    });
    const { parse, ...times } = race(
      { parse: () => codec.parse(input), ...Object.fromEntries(updates) },
      5,
      1,
    );
    const ratios = Object.values(times).map((time) => time / parse);
    if (Math.max(...ratios) > GOAL) console.error(`over its goal of ${GOAL} parses: update of ${name}`);
    table.push([name, `${(input.length / 1e6).toFixed(1)} MB`, ...ratios.map((ratio) => ratio.toFixed(1))]);
  }
  return table;
}
