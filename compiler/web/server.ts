import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { json } from "node:stream/consumers";
import { messageOf, systemProblem } from "../node/problem.ts";
import type { Opening } from "./opening.ts";
import { ASSETS, asset, FOLDER, pageOf } from "./site.ts";

type Reply = [status: number, body?: string | Uint8Array, type?: string | undefined];

const LOOPBACK = "127.0.0.1";
const LONGEST_REQUEST = 2 ** 24;
const TYPES: Record<string, string> = { ".js": "text/javascript", ".css": "text/css" };
const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": "frame-ancestors 'none'",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
};

/** Another site may point its own name at the loopback address, or post to it from its page. */
function isFromOurPage({ headers: { host, origin }, socket }: IncomingMessage): boolean {
  const port = socket.localPort === 80 ? "" : `:${socket.localPort}`;
  const isOurHost = host === `${LOOPBACK}${port}` || host === `localhost${port}`;
  return isOurHost && (origin === undefined || origin === `http://${host}`);
}

function isSame(given: string, token: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(token)];
  return a.length === b.length && timingSafeEqual(a, b);
}

async function save(opening: Opening, request: IncomingMessage): Promise<Reply> {
  if (!opening.start().canSave) return [403, "there is no grammar file to save to"];
  if (!(Number(request.headers["content-length"]) <= LONGEST_REQUEST))
    return [413, "the grammar is too long"];
  const { text, before } = Object(await json(request).catch(() => undefined));
  if (typeof text !== "string" || typeof before !== "string") return [400, "expected { text, before }"];
  return opening.save(text, before) ? [204] : [409, "the file has changed on disk"];
}

/** No path of a request ever reaches the file system. */
async function answer(opening: Opening, token: string, request: IncomingMessage): Promise<Reply> {
  const [, given = "", route, stamps] = /^\/([^/]*)\/([^?]*)\??(.*)/.exec(request.url ?? "") ?? [];
  if (!isFromOurPage(request) || !isSame(given, token))
    return [403, "Open the address that fmtc play printed."];
  if (request.method === "PUT" && route === "grammar") return save(opening, request);
  if (request.method !== "GET") return [405];
  if (route === "") return [200, pageOf(true), "text/html; charset=utf-8"];
  if (route === "start") {
    const start = opening.start();
    return stamps === `${start.stamp},${start.input?.stamp}`
      ? [204]
      : [200, JSON.stringify(start), "application/json"];
  }
  const input = route === "input" && opening.input();
  if (input) return [200, input, "application/octet-stream"];
  const name = ASSETS.find((each) => route === `${FOLDER}/${each}`);
  return name ? [200, asset(name), TYPES[extname(name)]] : [404];
}

/** Serves until the process ends, and returns the address, whose path is a secret. */
export async function serve(opening: Opening, port: number): Promise<string> {
  const token = randomBytes(24).toString("base64url");
  const server = createServer(async (request, response) => {
    const [status, body, type = "text/plain; charset=utf-8"] = await answer(opening, token, request).catch(
      (error): Reply => [500, messageOf(error)],
    );
    response.writeHead(status, { ...HEADERS, "content-type": type }).end(body);
  });
  await once(server.listen(port, LOOPBACK), "listening").catch((error) => {
    throw systemProblem(`cannot listen on port ${port}`, error);
  });
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/${token}/`;
}
