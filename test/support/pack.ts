import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

/** Builds, packs and unpacks fmtc once for a run. The dependencies that it declares are links to this repository's. */
export default function setup(project) {
  const { root } = project.config;
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "fmtc-pack-")));
  execFileSync("npm", ["pack", "--silent", "--foreground-scripts", "--pack-destination", folder], {
    cwd: root,
    stdio: ["ignore", "ignore", "inherit"],
  });
  const tarball = join(folder, fs.readdirSync(folder)[0]);
  const home = join(folder, "node_modules", "fmtc");
  fs.mkdirSync(home, { recursive: true });
  execFileSync("tar", ["-xzf", tarball, "-C", home, "--strip-components=1"]);
  const { dependencies } = JSON.parse(fs.readFileSync(join(home, "package.json"), "utf8"));
  for (const name of Object.keys(dependencies)) {
    const link = join(folder, "node_modules", name);
    fs.mkdirSync(dirname(link), { recursive: true });
    fs.symlinkSync(join(root, "node_modules", name), link);
  }
  project.provide("tarball", tarball);
  project.provide("home", home);
  return () => fs.rmSync(folder, { recursive: true });
}
