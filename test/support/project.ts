// Projects in temporary folders that have the packed package installed, for tests that act as a user.
import { spawn, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, inject, onTestFinished } from "vitest";
import { STRICT } from "./type-check.ts";

export const repository = fileURLToPath(new URL("../..", import.meta.url));

/** A test's own variables would change how Vite, Vitest and colours behave in a child. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(VITEST|NODE_ENV$|npm_|FORCE_COLOR|NO_COLOR)/.test(name)),
);

/**
 * A folder, with a space in its name, that holds `files` and lasts as long as the current test.
 * `tools` are further packages to install, such as "vite".
 */
export function createProject(files = {}, { tools = [], installed = true, name = "my project" } = {}) {
  const base = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "fmtc-test-")));
  onTestFinished(() => fs.rmSync(base, { recursive: true, force: true, maxRetries: 5 }));
  const folder = join(base, name);
  const path = (file) => join(folder, file);
  const bin = join(inject("home"), "dist/bin/fmtc.js");
  // Linked to one copy for all projects, as pnpm does it.
  if (installed) {
    link(inject("home"), path("node_modules/fmtc"));
    link(bin, path("node_modules/.bin/fmtc"));
  }
  for (const tool of tools) link(join(repository, "node_modules", tool), path(`node_modules/${tool}`));
  const client = join(base, "bin", "fmtc");
  link(join(import.meta.dirname, "warm/client.js"), client);
  // A process keeps the first version of each module that it has loaded.
  let hasRewrittenModule = false;
  const warmed = (options = {}) => ({
    ...options,
    env: { ...(hasRewrittenModule ? { WARM_BIN: bin } : warmServer(bin)), ...options.env },
  });

  const project = {
    folder,
    path,
    bin: installed ? path("node_modules/fmtc/dist/bin/fmtc.js") : bin,
    exists: (name) => fs.existsSync(path(name)),
    read: (name) => fs.readFileSync(path(name), "utf8"),
    remove: (name) => fs.rmSync(path(name), { recursive: true }),
    rename: (from, to) => fs.renameSync(path(from), path(to)),
    write(contents) {
      for (const [name, data] of Object.entries(contents)) {
        hasRewrittenModule ||= /(?<!line-\d+)\.[cm]?[jt]s$/.test(name) && project.exists(name);
        fs.mkdirSync(dirname(path(name)), { recursive: true });
        fs.writeFileSync(path(name), data);
      }
    },
    /** `stdout` is text, and `bytes` the same output undecoded. */
    run(command, args, options = {}) {
      const result = spawnSync(command, args, {
        cwd: folder,
        maxBuffer: 2 ** 28,
        timeout: 280_000,
        ...options,
        env: { ...env, ...options.env },
      });
      if (result.error) throw result.error;
      const { status, stdout, stderr } = result;
      return { status, stdout: String(stdout), stderr: String(stderr), bytes: stdout };
    },
    node: (args, options) => project.run(process.execPath, args, options),
    /** In a process that is warm already. Where the process is the point, give `bin` to `node`. */
    fmtc: (args, options) => project.node([client, ...args], warmed(options)),
    /** A line of bash, in which `fmtc` is that same command. */
    shell(script) {
      const PATH = [dirname(client), path("node_modules/.bin"), dirname(process.execPath), env.PATH];
      return project.run("bash", ["-c", script], warmed({ env: { PATH: PATH.join(delimiter) } }));
    },
    tsc: (...args) => project.node([join(repository, "node_modules/typescript/bin/tsc"), ...args]),
    /** Runs Node until the test ends. `output` grows with both of its streams. */
    start(args) {
      const child = spawn(process.execPath, args, { cwd: folder, env });
      const running = { child, output: "" };
      for (const stream of [child.stdout, child.stderr]) {
        stream.on("data", (data) => {
          running.output += data;
        });
      }
      const closed = new Promise((resolve) => child.on("close", resolve));
      onTestFinished(async () => {
        child.kill();
        await closed;
      });
      return running;
    },
  };
  project.write({ "package.json": '{ "name": "sample", "type": "module" }', ...files });
  return project;
}

/** The output of a command that has to succeed. */
export function succeed(result) {
  expect(result.status, result.stdout + result.stderr).toBe(0);
  return result.stdout;
}

export function tsconfig(compilerOptions = {}) {
  return JSON.stringify({
    compilerOptions: { ...STRICT, target: "es2022", module: "nodenext", types: [], ...compilerOptions },
  });
}

function link(target, path) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.symlinkSync(target, path);
}

/** The variables by which the client finds this worker's server, which ends when the worker does. */
let warm = {};

function warmServer(bin) {
  if (warm.WARM_BIN === bin) return warm;
  warm = { WARM_BIN: bin, WARM_SOCKET: join(inject("home"), `../../${process.pid}.socket`) };
  const script = join(import.meta.dirname, "warm/server.js");
  const server = spawn(process.execPath, [script, warm.WARM_SOCKET, bin], {
    env,
    stdio: ["pipe", "ignore", "ignore"],
  });
  server.stdin.unref();
  server.unref();
  return warm;
}
