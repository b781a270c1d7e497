import { LIBRARY } from "../project.ts";

const texts = {
  csv: 'planet,moons,note\nEarth,1,"home, so far"\nMars,2,\n',
  ini: "; Edit the value, and this comment stays.\n[server]\nhost = localhost\nport = 8080\n",
  json: '{\n  "name": "sample",\n  "sizes": [1, 2.50, 3e2],\n  "owner": null\n}\n',
  toml: `# Edit the value, and the comments stay.
[package]
name    = "sample"
version = '1.0.0'  # bump me

[dependencies]
parser = { version = "2.1", features = ["fast", "small"] }
`,
};

/** Inputs that look more like a file than the `test` lines of their grammars do. */
export const INPUTS: ReadonlyMap<string, string> = new Map(
  Object.entries(texts).map(([name, text]) => [`${LIBRARY}/formats/${name}.fmt`, text]),
);
