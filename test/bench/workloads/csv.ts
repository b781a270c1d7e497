import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { csvFormat, csvFormatRows, csvParse, csvParseRows } from "d3-dsv";
import Papa from "papaparse";
import { inferSchema, initParser } from "udsv";
import { built, shipped } from "../built.ts";
import { seeded } from "../measure.ts";
import type { Workload } from "./workload.ts";

function orders(scale: number) {
  const random = seeded(3);
  const remark = () =>
    [random.words(2), random.words(3), `${random.word()}, ${random.word()}`, `say "${random.word()}"`][
      random.int(4)
    ];
  return Array.from({ length: 45_000 * scale }, (_, id) => [
    `${id}`,
    random.word(),
    `${random.word()}@example.org`,
    (random.next() * 1000).toFixed(2),
    `20${10 + random.int(15)}-0${1 + random.int(9)}-${10 + random.int(18)}`,
    remark(),
  ]);
}

/** Through JSON, so that the cells are flat strings and no slices of another. */
const flattened = (value) => JSON.parse(JSON.stringify(value));

async function asStrings(rows: string[][]): Promise<Workload> {
  const { parseCsv, formatCsv } = await shipped("csv");
  const input = formatCsv(rows);
  const udsv = initParser(inferSchema(input, { header: () => [], col: ",", encl: '"' }));
  return {
    value: flattened(rows),
    input,
    parse: {
      fmtc: parseCsv,
      uDSV: (text) => udsv.stringArrs(text),
      "d3-dsv": (text) => csvParseRows(text),
      "Papa Parse": (text) => Papa.parse(text, { delimiter: ",", skipEmptyLines: true }).data,
    },
    format: { fmtc: formatCsv, "d3-dsv": csvFormatRows, "Papa Parse": (cells) => Papa.unparse(cells) },
    rival: { parse: "uDSV", format: "d3-dsv" },
    goals: { parse: [["uDSV", 1]], format: [["d3-dsv", 2]] },
  };
}

export const csv = (scale: number) => asStrings(orders(scale));

/** The rows of the largest CSV file in the corpus, repeated. */
export async function csvFile(scale: number): Promise<Workload | undefined> {
  if (!process.env.FMTC_CORPUS) return undefined;
  const folder = join(process.env.FMTC_CORPUS, "csv/valid");
  const files = readdirSync(folder)
    .filter((name) => name.endsWith(".csv"))
    .map((name) => readFileSync(join(folder, name), "latin1"));
  const text = files.reduce((largest, each) => (each.length > largest.length ? each : largest));
  return asStrings(
    Array(Math.ceil((3e6 * scale) / text.length))
      .fill(csvParseRows(text))
      .flat(),
  );
}

const ORDERS = `import csv from "fmtc/formats/csv"
export orders = csv.records({
  id: key("id", int), name: key("name", string), email: key("email", string)
  total: key("total", float), day: key("day", string), remark: key("remark", string)
})
`;

export async function csvRecords(scale: number): Promise<Workload> {
  const { parseOrders, formatOrders } = await built("orders", ORDERS);
  const typed = ({ id, name, email, total, day, remark }) => ({
    id: Number(id),
    name,
    email,
    total: Number(total),
    day,
    remark,
  });
  const value = flattened(
    orders(scale).map(([id, name, email, total, day, remark]) =>
      typed({ id, name, email, total, day, remark }),
    ),
  );
  const input = formatOrders(value);
  const schema = inferSchema(input, { col: ",", encl: '"' });
  for (const column of schema.cols) column.type = /id|total/.test(column.name) ? "n" : "s";
  const udsv = initParser(schema);
  return {
    value,
    input,
    parse: {
      fmtc: parseOrders,
      uDSV: (text) => udsv.typedObjs(text),
      "d3-dsv": (text) => csvParse(text, typed),
    },
    format: { fmtc: formatOrders, "d3-dsv": (records) => csvFormat(records) },
    normalize: { "d3-dsv": (records) => [...records] },
    rival: { parse: "uDSV", format: "d3-dsv" },
    goals: { parse: [["uDSV", 1]], format: [["d3-dsv", 2]] },
  };
}
