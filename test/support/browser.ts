import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";
import { onTestFinished } from "vitest";

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  const found = process.env.FMTC_CHROMIUM ?? candidates.find((path) => existsSync(path));
  if (!found) throw new Error("Browser tests need chromium on PATH, or its path in FMTC_CHROMIUM.");
  return found;
}

/** One for all tests of a worker. It ends when that does. */
let browser = null;

/** A page in a headless Chromium that closes with the current test. `errors` collects what it throws or logs. */
export async function openPage(contextOptions = {}) {
  browser ??= chromium.launch({
    executablePath: findChromium(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
    ],
  });
  const page = await (await browser).newPage(contextOptions);
  onTestFinished(() => page.context().close());
  page.setDefaultTimeout(90_000);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  return { page, errors };
}

const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/** Serves a folder on the loopback interface until the current test ends, and returns its address. */
export async function serve(folder, headers = {}) {
  const server = createServer((request, response) => {
    const file = join(
      folder,
      new URL(request.url, "http://localhost").pathname.replace(/\/$/, "/index.html"),
    );
    if (!existsSync(file)) return response.writeHead(file.endsWith("favicon.ico") ? 204 : 404).end();
    response.writeHead(200, {
      "content-type": types[extname(file)] ?? "application/octet-stream",
      ...headers,
    });
    response.end(readFileSync(file));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${server.address().port}/`;
}
