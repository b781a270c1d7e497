// Imports specs in memory, and runs Kaitai's own compiler and reader as an oracle.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { frontEnd } from "../../compiler/front-end.ts";
import { camelCase } from "../../compiler/import/build.ts";
import { importSpecs } from "../../compiler/import/index.ts";
import { load } from "../../compiler/load.ts";
import { nodeHost } from "../../compiler/node/host.ts";
import { importExtern } from "../../compiler/node/import-extern.ts";

const require = createRequire(import.meta.url);

export const corpus = process.env.FMTC_CORPUS && join(process.env.FMTC_CORPUS, "kaitai");

export const filesBelow = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .sort()
    .map((name) => join(folder, name));

export function attempt(run) {
  try {
    return { value: run() };
  } catch (error) {
    return { error };
  }
}

export function hostWith(files) {
  return { ...nodeHost, readFile: (path) => files[path] ?? nodeHost.readFile(path) };
}

/** The codec of one of the grammars that an import gave. */
export async function codecIn({ grammars }, id, externs = {}) {
  const files = Object.fromEntries(grammars.map((each) => [`${each.id}.fmt`, each.text]));
  const file = `${id}.fmt`;
  const { grammar } = frontEnd(files[file], { file, host: hostWith(files) });
  const loaded = await load(grammar, {
    importExtern: (module) => externs[module.specifier] ?? importExtern(module),
  });
  return loaded.codec(grammar.entries.find(({ name }) => name === camelCase(id)).rule);
}

/** Imports the spec `text`, whose id is `a` unless it has a `meta` of its own. */
export function imported(text, { files = {}, ...options } = {}) {
  const spec = /^meta:/m.test(text) ? text : `meta: { id: a, endian: be, encoding: UTF-8 }\n${text}`;
  return { spec, ...importSpecs(["a.ksy"], { host: hostWith({ ...files, "a.ksy": spec }), ...options }) };
}

/** A function that reads bytes as Kaitai's JavaScript does. */
export async function kaitaiReader(text, file = "a.ksy", importPath = ".") {
  const [yaml, compiler, runtime] = ["js-yaml", "kaitai-struct-compiler", "kaitai-struct"].map(require);
  const importYaml = async (name, mode) =>
    yaml.load(readFileSync(join(mode === "abs" ? importPath : dirname(file), `${name}.ksy`), "utf8"));
  const sources = await compiler.compile("javascript", yaml.load(text), { importYaml }, false);
  const modules = new Map();
  const moduleNamed = (name) => {
    const key = `${name.replace(/^\.\//, "")}.js`;
    if (!sources[key]) return require(name);
    if (!modules.has(key)) {
      modules.set(key, {});
      new Function("exports", "require", sources[key])(modules.get(key), moduleNamed);
    }
    return modules.get(key);
  };
  const id = camelCase(yaml.load(text).meta.id);
  const name = id[0].toUpperCase() + id.slice(1);
  return (bytes) => new (moduleNamed(name)[name])(new runtime.KaitaiStream(Uint8Array.from(bytes).buffer));
}

const isBytes = (value) => value instanceof Uint8Array;

/** Whether `name` is a member with that number, of an enum that the class of `object` can see. */
function isMember(name, number, { _root }) {
  const wanted = name.toLowerCase();
  const has = (holder, depth) =>
    Object.values(holder).some((each) =>
      typeof each === "function"
        ? depth < 8 && has(each, depth + 1)
        : each?.[number]?.toString().replaceAll("_", "").toLowerCase() === wanted,
    );
  return has(_root?.constructor ?? {}, 0);
}

/**
 * The places where our value differs from Kaitai's object. With `whole`, it must have every field and instance that
 * Kaitai can give, apart from `contents` and parameters, which are named in `except`.
 */
export function differences(ours, theirs, { whole = false, except = new Set() } = {}) {
  const found = [];
  const seen = new Set();
  const visit = (a, b, path, holder) => {
    if (found.length > 9) return;
    const differs = () => found.push(`${path}: ${String(a).slice(0, 40)} is not ${String(b).slice(0, 40)}`);
    if (isBytes(a) || isBytes(b))
      return void (`${[...(a ?? [])]}` === `${[...(b ?? [])]}` && !!a === !!b ? 0 : differs());
    if (typeof a === "string" && typeof b === "number") return void (isMember(a, b, holder) || differs());
    // Kaitai's reader has only doubles, and its bit operators give 32 bits with a sign.
    if (typeof b === "number" && (typeof a === "bigint" || typeof a === "number"))
      return void (Object.is(Number(a) + 0, b + 0) || (b < 0 && Number(a) === b >>> 0) || differs());
    if (typeof b !== "object" || b === null || typeof a !== "object")
      return void ((a ?? null) === (b ?? null) || differs());
    if (Array.isArray(b)) {
      if (a.length !== b.length) return void differs();
      return void b.forEach((item, index) => void visit(a[index], item, `${path}[${index}]`, holder));
    }
    // A value instance may name an object that has its own place in the tree.
    if (seen.has(b)) return;
    seen.add(b);
    const getters = Object.getOwnPropertyNames(Object.getPrototypeOf(b)).filter(
      (name) => name !== "constructor",
    );
    const names = [...Object.keys(b), ...getters].filter((name) => /^([^_]|_unnamed)/.test(name));
    const later = [];
    for (const name of names.filter((each) => each in a || (whole && !except.has(each)))) {
      const { value, error } = attempt(() => b[name]);
      if (error) continue;
      const isOwnPart = typeof value !== "object" || !value?._parent || value._parent === b;
      if (isOwnPart) visit(a[name], value, `${path}.${name}`, b);
      else later.push(() => visit(a[name], value, `${path}.${name}`, b));
    }
    pending.push(...later);
  };
  const pending = [];
  visit(ours, theirs, "", theirs);
  for (const visitLater of pending) visitLater();
  return found;
}

/** The names of a spec's `contents` and parameters, which are not in our values. */
export function namesNotInValue(text) {
  const names = new Set();
  const visit = (part, key, isParameter) => {
    if (typeof part !== "object" || part === null) return;
    if (isParameter || part.contents !== undefined) names.add(camelCase(`${part.id ?? key}`));
    for (const [name, inner] of Object.entries(part)) visit(inner, name, key === "params");
  };
  visit(require("js-yaml").load(text));
  return names;
}
