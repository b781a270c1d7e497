// Runs one command line after another in one process, which loads the compiler only once.
import { createServer } from "node:net";
import { Readable } from "node:stream";
import { json } from "node:stream/consumers";
import { pathToFileURL } from "node:url";

const [socket, bin] = process.argv.slice(2);
process.stdin.on("end", () => process.exit()).resume();

let output = [];
for (const name of ["stdout", "stderr"]) {
  process[name].setMaxListeners(0).write = (chunk) =>
    output.push([name, Buffer.from(chunk).toString("base64")]);
}

let runs = 0;
async function run({ args, cwd, env, input }) {
  output = [];
  process.chdir(cwd);
  Object.assign(process, { argv: [process.execPath, bin, ...args], env, exitCode: 0 });
  const stdin = Readable.from([Buffer.from(input, "base64")], { objectMode: false });
  Object.defineProperty(process, "stdin", { value: stdin, configurable: true });
  await import(`${pathToFileURL(bin)}?${runs++}`);
  return { output, status: process.exitCode };
}

let queue = Promise.resolve();
createServer({ allowHalfOpen: true }, (connection) => {
  queue = queue.then(async () => {
    const request = await json(connection.iterator({ destroyOnReturn: false }));
    connection.end(JSON.stringify(await run(request)));
  });
}).listen(socket);
