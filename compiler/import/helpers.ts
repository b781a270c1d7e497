// The declarations that a grammar gets only if it uses them.
import { capitalise } from "../diagnostics/wording.ts";
import { parseFile } from "../syntax/parse.ts";
import type { Declaration, Syntax } from "../syntax/tree.ts";
import { camelCase, member, name } from "./build.ts";
import type { Use } from "./expression.ts";
import type { Attribute } from "./spec.ts";

export class Helpers {
  readonly declarations = new Map<string, Declaration>();
  /** The attributes with a custom process, each with what the user has to write for it. */
  readonly externs = new Map<Attribute, string>();
  private readonly nameFor: (wanted: string) => string;

  /** `nameFor` gives the same free name whenever it is asked for one. */
  constructor(nameFor: (wanted: string) => string) {
    this.nameFor = nameFor;
  }

  private declare(wanted: string, text: (name: string) => string): string {
    const found = this.nameFor(wanted);
    if (!this.declarations.has(found))
      this.declarations.set(found, parseFile(text(found), "").declarations[0] as Declaration);
    return found;
  }

  unread(): Syntax {
    return name(
      this.declare(
        "unread",
        (rule) =>
          `/// The bytes that a type leaves in its stream, if there are any.\n${rule} = optional(not(end) rest)`,
      ),
    );
  }

  /** `stem` is such as `u32`. */
  number(stem: string): string {
    return this.declare(stem, (rule) => `${rule}(isLittleEndian) = isLittleEndian ? ${stem}le : ${stem}be`);
  }

  zlib(): Syntax {
    return member(
      name(this.declare("compression", (alias) => `import ${alias} from "fmtc/formats/compression"`)),
      "zlib",
    );
  }

  /** The functions that undo a custom process when reading, and apply it when writing. */
  process({ path, args }: Use, attribute: Attribute): [string, string] {
    const [stem, file] = [capitalise(camelCase(path.at(-1) ?? "")), `./${path.at(-1)}.js`];
    const signature = `(Uint8Array${", unknown".repeat(args.length)}): Uint8Array from "${file}"`;
    const [decode, encode] = ["decode", "encode"].map((verb) =>
      this.declare(verb + stem, (extern) => `extern ${extern}${signature}`),
    ) as [string, string];
    this.externs.set(
      attribute,
      `the process \`${path.join(".")}\` is custom: export \`${decode}\` and \`${encode}\` from ${file}`,
    );
    return [decode, encode];
  }

  /** Another spec's grammar. */
  grammar(id: string): string {
    return this.declare(`${camelCase(id)}Spec`, (alias) => `import ${alias} from "./${id}.fmt"`);
  }
}
