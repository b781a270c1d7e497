import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { openPage } from "../support/browser.ts";
import { createProject } from "../support/project.ts";

const records = 'export file = { "AB"; records: many({ size <- u8; name: bytes(size) via utf8; n: u16be }) }';
const twoRecords = Buffer.from("AB\x02hi\x00\x07\x03you\x01\x00", "latin1");

async function inspect(grammar, content, { name = "data", ...options } = {}) {
  const project = createProject({ "a.fmt": grammar, [name]: content });
  project.fmtc(["inspect", "a.fmt", name, "--html", "page.html"]);
  const { page, errors } = await openPage({ viewport: { width: 1280, height: 600 }, ...options });
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(project.path("page.html")).href);
  await page.waitForSelector("[aria-selected=true]");
  const texts = async (selector) => (await page.locator(selector).allTextContents()).join(" ");
  return {
    page,
    errors,
    requests,
    texts,
    selected: () => texts("[aria-selected=true] .label"),
    async press(...keys) {
      for (const key of keys) await page.keyboard.press(key);
    },
  };
}

test("each pane highlights the other", async () => {
  const { page, errors, texts, selected } = await inspect(records, twoRecords);
  await page.getByText('"you"').click();
  expect(await texts(".hex .selected")).toBe("79 6f 75");
  expect(await texts("#status")).toBe("file.records[1].nameoffset 8, size 3");
  await page.getByText('"hi"').hover();
  expect(await texts(".hex .pointed")).toBe("68 69");
  await page.locator('.hex [data-at="2"]').hover();
  expect(await texts(".row.pointed .label")).toBe("size <- 2");
  await page.locator('.letters [data-at="6"]').click();
  expect(await selected()).toBe("n: 7");
  expect(errors).toEqual([]);
});

test("the keyboard moves through both", async () => {
  const { page, press, selected, texts } = await inspect(records, twoRecords);
  await press("ArrowDown", "ArrowDown", "ArrowRight", "ArrowLeft");
  expect(await selected()).toBe('[0]: { name: "hi", n: 7 }');
  await press("End");
  expect(await selected()).toBe("n: 256");
  await press("Home", "Enter");
  expect(await page.getByRole("treeitem").count()).toBe(1);
  await press("Tab", "ArrowRight", "ArrowRight", "ArrowRight");
  expect(await selected()).toBe('name: "hi"');
  await press("g", "0", "x", "7", "Enter");
  expect([await selected(), await texts(".hex .selected")]).toEqual(["size <- 3", "03"]);
});

test("a broken file opens at its failure", async () => {
  const { page, texts, selected, press } = await inspect(
    'export a = endBy(int, "\\n")',
    `${"1\n".repeat(500)}2x\n`,
  );
  expect(await texts("#failure")).toMatch(/^line 501, column 2: expected/);
  expect([await selected(), await texts(".failed")]).toEqual([expect.stringMatching(/^expected/), "x"]);
  const [row, pane] = await Promise.all(
    [".row.failure", "#tree"].map((each) => page.locator(each).boundingBox()),
  );
  expect(row.y + row.height).toBeCloseTo(pane.y + pane.height, 0);
  await press("Home");
  expect(await texts(".failed")).toBe("");
  await press("f");
  expect(await texts(".failed")).toBe("x");
  const cut = await inspect(records, twoRecords.subarray(0, 5));
  expect(await cut.texts(".failed")).toBe("end");
});

test("it follows the system's light or dark, until it is switched", async () => {
  const { page } = await inspect(records, twoRecords, { colorScheme: "dark" });
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(await background()).toBe("rgb(21, 24, 29)");
  await page.getByText("Light / dark").click();
  expect(await background()).toBe("rgb(255, 255, 255)");
});

test("content, file name and field names stay text, and nothing is fetched", async () => {
  const markup = "</script><img src=x onerror=alert(1)><!--";
  const name = "<img src=y>&amp;.txt";
  const { page, errors, requests, texts } = await inspect(`export a = { "${markup}": rest }`, markup, {
    name,
  });
  expect(await texts("h1")).toBe(name);
  expect(await texts("#row-1 .label")).toBe(`"${markup}": "${markup}"`);
  expect(await texts(".text")).toBe(markup);
  expect([await page.locator("img").count(), requests.length, errors]).toEqual([0, 1, []]);
});

test("of a 10 MB file, only what is in sight exists, and all of it can be reached", async () => {
  const data = Buffer.alloc(10_000_000);
  for (let index = 0; index < 1_000_000; index++) data.writeUInt32BE(index, index * 10);
  const grammar = "export a = many({ id: u32be; rest: bytes(6) })";
  const { page, errors, press, selected, texts } = await inspect(grammar, data);
  await press("*", "End", "ArrowUp");
  expect([await selected(), await texts(".hex .selected")]).toEqual(["id: 999999", "00 0f 42 3f"]);
  await press("g", ..."5000001", "Enter");
  expect(await selected()).toBe("id: 500000");

  const firstOffset = async () =>
    Number.parseInt(await page.locator("#view .gutter").first().textContent(), 10);
  const before = await firstOffset();
  await page.locator("#view").hover();
  await page.mouse.wheel(0, 66);
  await expect.poll(firstOffset).toBe(before + 3 * 16);
  await page.locator("#view").evaluate((view) => view.scrollTo(0, view.scrollHeight));
  await expect.poll(() => texts('.hex [data-at="9999999"]')).toBe("00");
  expect(await page.locator("main *").count()).toBeLessThan(2000);
  expect(errors).toEqual([]);
});

test("all offsets have one base, which can be switched", async () => {
  const { page, press, texts, selected } = await inspect(
    records,
    Buffer.concat([twoRecords, twoRecords.subarray(2)]),
  );
  const offsets = () => Promise.all(["#view .gutter", "[aria-selected=true] .offset", "#status"].map(texts));
  await press("End");
  expect(await offsets()).toEqual(["0 16", "22", expect.stringContaining("offset 22,")]);
  await page.getByText("Hex offsets").click();
  expect(await offsets()).toEqual(["0x0 0x10", "0x16", expect.stringContaining("offset 0x16,")]);
  await press("g", "b", "Enter");
  expect(await selected()).toBe("n: 256");
});

test("search finds names, values and bytes, in both directions", async () => {
  const { page, press, selected } = await inspect(records, twoRecords);
  const found = [];
  await press("/", ..."NAME");
  for (const key of ["Enter", "Enter", "Enter", "Shift+Enter"]) {
    await press(key);
    found.push(await selected());
  }
  expect(found).toEqual(['name: "hi"', 'name: "you"', 'name: "hi"', 'name: "you"']);
  await page.fill("#search", "00 07");
  await press("Enter");
  expect(await selected()).toBe("n: 7");
  await page.fill("#search", "nowhere");
  await press("Enter");
  expect(await page.locator("#search:invalid").count()).toBe(1);
});

test("neighbouring fields of one kind differ in colour", async () => {
  const { page } = await inspect("export a = many({ x: u8, y: { z: u8 }, w: u8 })", Buffer.alloc(9));
  const colors = await page
    .locator("#view .hex > span")
    .evaluateAll((cells) => cells.map((cell) => getComputedStyle(cell).backgroundColor));
  expect(colors).toHaveLength(9);
  expect(colors.filter((color, at) => color === colors[at - 1])).toEqual([]);
});
