#!/usr/bin/env node
// Stands in for `fmtc`, and has server.js run the command. Those that need a process of their own get one.
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { json } from "node:stream/consumers";
import { setTimeout as delay } from "node:timers/promises";

const args = process.argv.slice(2);
const { WARM_SOCKET, WARM_BIN } = process.env;

async function connection(tries = 3000) {
  const socket = connect({ path: WARM_SOCKET, allowHalfOpen: true });
  return once(socket, "connect").then(
    () => socket,
    (error) => (tries > 0 ? delay(20).then(() => connection(tries - 1)) : Promise.reject(error)),
  );
}

if (
  !WARM_SOCKET ||
  (args.some((arg) => /^(inspect|lsp|play|--watch|--stream)$/.test(arg)) && !args.includes("--help"))
) {
  process.exitCode = spawnSync(process.execPath, [WARM_BIN, ...args], { stdio: "inherit" }).status;
} else {
  const input = readFileSync(0, "base64");
  const socket = await connection();
  socket.end(JSON.stringify({ args, cwd: process.cwd(), env: process.env, input }));
  const { output, status } = await json(socket);
  process.stdout.on("error", () => process.exit());
  for (const [name, data] of output) await new Promise((done) => process[name].write(data, "base64", done));
  process.exitCode = status;
}
