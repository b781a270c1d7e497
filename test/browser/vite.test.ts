import { cpSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { setUp } from "../plugin/bundlers.ts";
import { openPage, serve } from "../support/browser.ts";
import { broken, list, marks, point } from "../support/grammars.ts";
import { createProject, repository, succeed } from "../support/project.ts";

const vite = "node_modules/vite/bin/vite.js";

test("the example's build round-trips text and bytes where eval is forbidden", async () => {
  const project = createProject({}, { tools: ["vite"] });
  cpSync(join(repository, "grammars/examples/vite"), project.folder, {
    recursive: true,
    filter: (path) => !path.endsWith("node_modules"),
  });
  succeed(project.fmtc(["build", "--dts-only", "src"]));
  succeed(project.tsc());
  succeed(project.node([vite, "build"]));
  project.write({ "dist/eval.js": 'try { eval("1"); } catch (error) { document.title = error.name; }' });

  const { page, errors } = await openPage();
  await page.goto(await serve(project.path("dist"), { "content-security-policy": "default-src 'self'" }));
  await page.fill("#text", "go: (1, -2) -> (300, 4)");
  expect(await page.textContent("#bytes")).toBe("67 6f 00 02 00 01 ff fe 01 2c 00 04");
  expect(await page.textContent("#again")).toBe("go: (1, -2) -> (300, 4)");
  await page.fill("#text", "go: (1, 40000)");
  expect(await page.textContent("#error")).toContain("stops[0][1]");
  expect(errors).toEqual([]);

  await page.addScriptTag({ url: "/eval.js" });
  expect(await page.title()).toBe("EvalError");
});

async function devServer(files) {
  const project = createProject(
    {
      ...setUp("vite.config.js"),
      "index.html": '<!doctype html><output></output><script type="module" src="/main.js"></script>',
      "main.js": `import { formatList } from "./list.fmt";
        document.querySelector("output").textContent = formatList([1, 2]);`,
      "list.fmt": list,
      ...files,
    },
    { tools: ["vite"] },
  );
  const running = project.start([vite, "--host", "127.0.0.1", "--port", "0"]);
  const address = () => /http:\S+/.exec(stripVTControlCharacters(running.output))?.[0];
  await expect.poll(address).toBeDefined();
  const { page } = await openPage();
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  const connected = page.waitForEvent("console", (message) => message.text().includes("connected"));
  await page.goto(address());
  await connected;
  return { project, page, requests, shows: (text) => page.locator("output", { hasText: text }).waitFor() };
}

test("the dev server follows an imported grammar, shows its errors, and recovers", async () => {
  const { project, page, shows } = await devServer({ "parts/marks.fmt": marks(",") });
  await shows("1,2");
  project.write({ "parts/marks.fmt": marks(";") });
  await shows("1;2");
  project.write({ "parts/marks.fmt": broken.replace("point", "separator") });
  expect(await page.textContent("vite-error-overlay .frame")).toContain("export separator = mny(digit)");
  expect(await page.textContent("vite-error-overlay .file")).toContain("marks.fmt:2:");
  project.write({ "parts/marks.fmt": marks("|") });
  await shows("1|2");
  expect(await page.locator("vite-error-overlay").count()).toBe(0);
});

test("the dev server recovers when a missing import appears, and keeps declarations", async () => {
  const { project, page, shows } = await devServer({});
  await page.waitForSelector("vite-error-overlay", { state: "attached" });
  project.write({ "parts/marks.fmt": marks(",") });
  await shows("1,2");
  project.write({ "point.fmt": point });
  await expect.poll(() => project.exists("point.d.fmt.ts")).toBe(true);
  project.remove("point.fmt");
  await expect.poll(() => project.exists("point.d.fmt.ts")).toBe(false);
});

test("the dev server gives the runtime in a few requests, and serves a worker and the file itself", async () => {
  const { requests, shows } = await devServer({
    "parts/marks.fmt": marks(","),
    "worker.js": 'import { formatList } from "./list.fmt"; postMessage(formatList([1, 2]));',
    "main.js": `import { ParseError } from "fmtc/runtime";
      import { list } from "./list.fmt";
      import raw from "./list.fmt?raw";
      const fetched = await (await fetch(new URL("./list.fmt", import.meta.url))).text();
      new Worker(new URL("./worker.js", import.meta.url), { type: "module" }).onmessage = ({ data }) => {
        const facts = [data, list.safeParse("x").error instanceof ParseError, raw.startsWith("import marks"), fetched === raw];
        document.querySelector("output").textContent = facts.join(" ");
      };`,
  });
  await shows("1,2 true true true");
  expect(new Set(requests).size).toBeLessThan(40);
});
