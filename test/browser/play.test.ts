import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { shippedFormats } from "../../compiler/node/installation.ts";
import { openPage, serve } from "../support/browser.ts";
import { list, marks, point, shout } from "../support/grammars.ts";
import { startPlayground } from "../support/playground.ts";
import { createProject, succeed } from "../support/project.ts";

async function visit(address, options = {}) {
  const { page, errors } = await openPage({ viewport: { width: 1440, height: 900 }, ...options });
  const requests = [];
  page.context().on("request", (request) => requests.push(request.url()));
  await page.goto(address);
  await page.waitForSelector("#tree .row");
  const texts = async (selector) => (await page.locator(selector).allTextContents()).join(" ");
  return {
    page,
    errors,
    requests,
    texts,
    shown: (selector) => expect.poll(() => texts(selector)),
    async type(id, text) {
      await page.focus(`#${id} .cm-content`);
      await page.keyboard.press("Control+a");
      await page.keyboard.insertText(text);
    },
    async press(...keys) {
      for (const key of keys) await page.keyboard.press(key);
    },
    async drop(name, contents) {
      const dataTransfer = await page.evaluateHandle(
        ([name, contents]) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([contents], name));
          return transfer;
        },
        [name, contents],
      );
      await page.dispatchEvent("#grammar .cm-content", "drop", { dataTransfer });
    },
  };
}

function site(files = {}, ...args) {
  const project = createProject(files);
  succeed(project.fmtc(["play", ...args, "--out-dir", "site"]));
  return { folder: project.path("site"), address: pathToFileURL(project.path("site/index.html")).href };
}

const withPoint = () => visit(site({ "point.fmt": point }, "point.fmt").address);

test("the tree is linked to the bytes and to the rule, and an edited value shows its changed bytes", async () => {
  const { page, shown, errors, requests } = await visit(site().address);
  await page.locator("#tree .row", { hasText: "value: 21" }).click();
  await shown("#input .selected").toBe("00 15");
  await shown("#grammar .source").toContain("i16be");
  await page
    .locator("#input .cm-line")
    .first()
    .click({ position: { x: 110, y: 10 } });
  await shown("#status").toContain("message.sender");

  await page.locator("#value .token-number", { hasText: "320" }).dblclick();
  await page.keyboard.type("321");
  await shown("#output .hex .changed").toMatch(/^41( \w\w){4}$/);
  const saving = page.waitForEvent("download");
  await page.click("#save-output");
  expect(readFileSync(await (await saving).path()).readInt16BE(17)).toBe(321);
  await page.keyboard.press("Shift+Tab");
  await page.click("#use-output");
  await shown("#tree").toContain("value: 321");
  expect([errors, requests.filter((url) => !/^(file|blob|data):/.test(url))]).toEqual([[], []]);
});

test("the editor has diagnostics with fixes, completion, and hover with types", async () => {
  const { page, shown, type, press, errors } = await withPoint();
  await shown("#grammar .token-keyword").toBe("export test");
  await type("grammar", "export words = mny(letter)");
  await shown(".cm-lintRange-error").toBe("mny");
  await shown("#problem").toContain("line 1 of the grammar");
  await page.locator(".cm-lintRange-error").first().hover();
  await page.getByText("Change to many", { exact: true }).click();
  await shown("#grammar .cm-content").toBe("export words = many(letter)");

  await type("grammar", "export words = ");
  await page.keyboard.type("sepEnd");
  await shown(".cm-tooltip-autocomplete [aria-selected]").toMatch(/^sepEndBy\(/);
  await press("Escape");
  await type("grammar", 'export pair = { a: int "," b: many(letter) }');
  await page.locator("#grammar .declaration", { hasText: "pair" }).hover();
  await shown(".hover").toMatch(/a: number;\s+b: string/);
  await press("Home", ...Array(8).fill("ArrowRight"), "Control+i");
  await shown("#notice").toMatch(/a: number;\s+b: string/);
  expect(errors).toEqual([]);
});

test("a failure shows how far reading got, and one click makes a test line", async () => {
  const { page, shown, type } = await withPoint();
  const add = async (line) => {
    await page.click("#add-test");
    await shown("#tests").toContain(`✓ test point ${line}`);
  };
  await type("input", "(3, x)");
  await shown("#failure").toMatch(/^line 1, column 5: expected/);
  await shown("#input .failed").toBe("x");
  await shown("#tree").toContain("x: 3");
  await add('"(3, x)" -> error');
  await type("input", "(+3, 4)");
  await shown("#value .cm-content").toContain('"y": 4');
  await add('"(+3, 4)" -> { x: 3, y: 4 }');
  await type("value", '{ "x": 3, "y": 5 }');
  await shown("#output .text").toBe("(+3, 5)");
  await page.getByRole("tab", { name: "format" }).click();
  await shown("#output .text").toBe("(3, 5)");
  await add('"(3, 5)" <-> { x: 3, y: 5 }');
  await type("value", '{ "x": 0.5, "y": 5 }');
  await shown("#output-problem").toMatch(/^x: /);
  await add("error <- { x: 0.5, y: 5 }");
  await type("grammar", point.replace("y: -2", "y: 2"));
  await shown("#tests .failing").toContain("parse gave another value");
});

test("the keyboard reaches every pane, and leaves every editor", async () => {
  const { page, shown, press } = await withPoint();
  await shown("#output-summary").toBe("7 bytes, unchanged");
  const visited = [];
  for (let count = 0; count < 40 && visited.at(-1) !== "Tests, types and code"; count++) {
    await press("Tab");
    visited.push(await page.evaluate(() => document.activeElement.closest("section")?.ariaLabel));
  }
  expect([...new Set(visited.filter(Boolean))].join()).toBe(
    "Grammar,Input,Tree,Value,Output,Tests, types and code",
  );
  await press("ArrowRight");
  await shown("#generated").toMatch(/export type Point = \{\s+x: number/);
  await press("ArrowRight");
  await shown("#generated").toContain("Generated by fmtc");
  await page.focus("#tree");
  await press("ArrowDown", "ArrowDown");
  await shown("#input .selected").toBe("-2");
  await press("/", "x", ":", "Enter");
  await shown("#input .selected").toBe("1");
});

test("every entry of the menu opens with an input that it reads and writes", async () => {
  const { page, shown, errors, texts } = await visit(await serve(site().folder));
  const paths = await page
    .locator("#examples optgroup option")
    .evaluateAll((all) => all.map(({ value }) => value));
  expect(paths).toEqual(expect.arrayContaining(shippedFormats().map((name) => `/fmtc/formats/${name}.fmt`)));
  for (const path of paths) {
    await page.selectOption("#examples", path);
    await shown("#grammar-name").toBe(path.split("/").at(-1));
    await page.waitForTimeout(150);
    await page.waitForSelector("body[aria-busy=false]");
    expect
      .soft((await texts("#problem, #failure, #output-problem, #notice, #tests .failing")).trim(), path)
      .toBe("");
    expect.soft(await texts("#output-summary"), path).toMatch(/bytes?, /);
  }
  // The page notes its state in the address a little later, which would cancel a step back that is under way.
  await expect.poll(() => page.evaluate(() => location.hash)).not.toBe("");
  await page.goBack();
  await shown("#grammar-name").toBe(paths.at(-2).split("/").at(-1));
  expect(errors).toEqual([]);
});

test("a link carries the grammar and the input, and text from anywhere stays text", async () => {
  const markup = "</script><img src=x onerror=alert(1)>";
  const grammar = `/// ${markup}\nexport a = { "${markup}": many(noneOf("!")) }\ntest a "${markup}!" -> 1`;
  const { address } = site({ "a.fmt": grammar, "<img src=y>": markup }, "a.fmt", "<img src=y>");
  const first = await visit(address);
  await first.shown("#tree").toContain(`"${markup}": "${markup}"`);
  await first.drop("<img src=z>", `${markup}é`);
  await first.shown("#tree").toContain(`${markup}é`);
  await first.page.click("#share");
  await expect.poll(() => first.page.url()).toContain("#");
  await first.page.waitForTimeout(600);
  const second = await visit(first.page.url().replace(address, site().address));
  await second.shown("#tree").toContain(`"${markup}": "${markup}é"`);
  await second.shown("#tests").toContain(markup);
  await second.page.locator("#grammar .token-function").first().hover();
  await second.shown(".hover").toContain(markup);
  for (const { page, errors } of [first, second])
    expect([await page.locator("img[src]").count(), errors]).toEqual([0, []]);

  const damaged = await visit(first.page.url().slice(0, -9));
  await damaged.shown("#notice").toContain("This link is damaged");
});

test("work that never ends can be stopped, while the page goes on", async () => {
  const files = {
    "shout.fmt": shout.grammar,
    "loud.ts":
      shout.extern.replace("text.toUpperCase()", 'text === "loop" ? spin() : text.toUpperCase()') +
      "function spin(): string { for (;;); }",
  };
  const { page, shown, type } = await visit(site(files, "shout.fmt").address);
  await shown("#value .cm-content").toContain('"HEY"');
  await type("input", "loop");
  await page.waitForTimeout(600);
  await page.click("#stop");
  await shown("#problem").toContain("Stopped");
  await type("input", "ho");
  await shown("#value .cm-content").toContain('"HO"');
  await type("input", "loop");
  await page.waitForSelector("#stop");
  await type("input", "again");
  await shown("#value .cm-content").toContain('"AGAIN"');
});

test("the served page follows its files, and saves only when asked", async () => {
  const files = { "list.fmt": list, "parts/marks.fmt": marks(","), "in.txt": "1;2" };
  const { address, project } = await startPlayground(files, "list.fmt", "in.txt");
  const { page, shown, type, press } = await visit(address);
  await shown("#failure").toContain('found ";"');
  project.write({ "parts/marks.fmt": marks(";") });
  await shown("#value .cm-content").toBe("[1, 2]");
  project.write({ "in.txt": "3;4", "list.fmt": `// new\r\n${list.replaceAll("\n", "\r\n")}` });
  await shown("#value .cm-content").toBe("[3, 4]");
  await shown("#grammar .token-comment").toBe("// new");

  await type("grammar", `// mine\n${list}`);
  await page.waitForSelector("#unsaved");
  expect(project.read("list.fmt")).toMatch(/^\/\/ new/);
  await press("Control+s");
  await expect.poll(() => project.read("list.fmt")).toBe(`// mine\n${list}`.replaceAll("\n", "\r\n"));

  await type("grammar", `// here\n${list}`);
  project.write({ "list.fmt": `// there\n${list}` });
  await shown("#notice").toContain("has changed on disk");
  await press("Control+s");
  await shown("#grammar .token-comment").toBe("// here");
  expect(project.read("list.fmt")).toMatch(/^\/\/ there/);
  await page.getByRole("button", { name: "Load the file" }).click();
  await shown("#grammar .token-comment").toBe("// there");
});

test("of a 10 MB input only what is in sight exists, and a sample replaces it", async () => {
  const { page, shown, drop, press } = await visit(
    site({ "a.fmt": "export a = many({ id: u32be, rest: bytes(6) })" }, "a.fmt").address,
  );
  await drop("big.bin", "0123456789".repeat(1_000_000));
  await shown("#tree").toContain("1000000 items");
  await page.focus("#tree");
  await press("End", "ArrowRight", "ArrowRight");
  await shown("#status").toContain("a[999999].id");
  await shown("#view .hex .selected").toBe("30 31 32 33");
  await shown("#value-note").toContain("too large");
  expect(await page.locator("main *").count()).toBeLessThan(4000);
  await page.click("#sample");
  await shown("#value .cm-content").toContain('"id"');
});

test("a narrow screen needs no sideways scrolling, in the dark too", async () => {
  const { page } = await visit(site().address, {
    viewport: { width: 380, height: 700 },
    colorScheme: "dark",
  });
  const [width, color] = await page.evaluate(() => [
    document.documentElement.scrollWidth,
    getComputedStyle(document.querySelector("section")).backgroundColor,
  ]);
  expect([width, color]).toEqual([380, "rgb(21, 24, 29)"]);
});

test("`compile` works in a browser, through a bundler", async () => {
  const project = createProject(
    {
      "index.html": '<link rel="icon" href="data:,"><script type="module" src="out.js"></script>',
      "main.js":
        'import { compile } from "fmtc"; document.title = compile("export a = int").code.includes("parseA");',
    },
    { tools: ["esbuild"] },
  );
  const script =
    'require("esbuild").buildSync({ entryPoints: ["main.js"], bundle: true, format: "esm", outfile: "out.js" })';
  succeed(project.node(["-e", script]));
  const { page, errors } = await openPage();
  await page.goto(await serve(project.folder));
  expect([await page.title(), errors]).toEqual(["true", []]);
});

test("a dropped Kaitai spec is imported, and a bad one says where", async () => {
  const { shown, drop } = await withPoint();
  await drop("in.bin", "\x02hi");
  const seq =
    "seq:\n  - id: len_name\n    type: u1\n  - id: name\n    size: len_name\n    type: str\n    encoding: UTF-8\n";
  await drop("tag.ksy", `meta:\n  id: tag\n${seq}`);
  await shown("#grammar-name").toBe("tag.fmt");
  await shown("#tree").toContain('name: "hi"');
  await drop("bad.ksy", "meta:\n  id: bad\nseq:\n  - id: a\n    type: missing\n");
  await shown("#notice").toMatch(/bad\.ksy:4: /);
});
