import { LIBRARY } from "../project.ts";

const bytes = (text: string): Uint8Array => new TextEncoder().encode(text);

const note = (pitch: number): object[] => [
  { delta: 0, type: "noteOn", channel: 0, note: pitch, velocity: 90 },
  { delta: 96, type: "noteOff", channel: 0, note: pitch, velocity: 0 },
];

const owner = { mode: 0o644, uid: 1000, gid: 1000, user: "user", group: "user" };

/** A string is the input itself, and anything else is a value to write. */
const inputs = {
  "formats/csv": 'planet,moons,note\nEarth,1,"home, so far"\nMars,2,\n',
  "formats/gzip": [{ name: "hello.txt", data: bytes("Hello, hello, hello.\n") }],
  "formats/ini": "; Edit the value, and this comment stays.\n[server]\nhost = localhost\nport = 8080\n",
  "formats/json": '{\n  "name": "sample",\n  "sizes": [1, 2.50, 3e2],\n  "owner": null\n}\n',
  "formats/midi": {
    format: 0,
    division: { ticksPerBeat: 96 },
    tracks: [{ events: [...note(60), ...note(67), { delta: 0, type: "endOfTrack" }] }],
  },
  "formats/msgpack": { name: "sample", sizes: [1, 2.5, 300], owner: null },
  "formats/stl": `solid corner
  facet normal 0 0 1
    outer loop
      vertex 0 0 0
      vertex 1 0 0
      vertex 0 1 0
    endloop
  endfacet
endsolid corner
`,
  "formats/toml": `# Edit the value, and the comments stay.
[package]
name    = "sample"
version = '1.0.0'  # bump me

[dependencies]
parser = { version = "2.1", features = ["fast", "small"] }
`,
  "formats/zip": { entries: [{ name: "hello.txt", data: bytes("Hello, hello, hello.\n") }] },
  "examples/language": "// Choose format, below, to lay this out.\nif(a<b){report(a+b*2,limit);}\n",
  "examples/tar": [
    {
      ...owner,
      name: "hello.txt",
      type: "file",
      modified: 0,
      target: "",
      prefix: "",
      data: bytes("Hello.\n"),
    },
  ],
};

/** For the grammars whose `test` lines are too bare to look like a file. */
export const INPUTS: ReadonlyMap<string, unknown> = new Map(
  Object.entries(inputs).map(([name, input]) => [`${LIBRARY}/${name}.fmt`, input]),
);
