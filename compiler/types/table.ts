import type { Primitive, Type } from "../core/types.ts";
import { spell } from "../diagnostics/wording.ts";

export const NEVER: Type = { kind: "never" };
export const UNKNOWN: Type = { kind: "unknown" };
export const UNIT: Type = { kind: "unit" };
export const BOOLEAN: Type = { kind: "boolean" };
export const NUMBER: Type = { kind: "number" };
export const BIGINT: Type = { kind: "bigint" };
export const STRING: Type = { kind: "string" };
export const CHAR: Type = { kind: "char" };
export const BYTES: Type = { kind: "instance", name: "Uint8Array" };
export const UNDEFINED: Type = { kind: "literal", value: undefined };

export type TypeOf<Kind extends Type["kind"]> = Extract<Type, { kind: Kind }>;

/** TypeScript has no literal type for NaN, the infinities or -0. */
export function typeOfConstant(value: Primitive | Uint8Array): Type {
  if (value instanceof Uint8Array) return BYTES;
  if (typeof value === "number" && (!Number.isFinite(value) || Object.is(value, -0))) return NUMBER;
  return { kind: "literal", value };
}

/** The type that a codec has as a part of a larger value. */
export function valued(type: Type): Type {
  return type.kind === "unit" ? UNDEFINED : type;
}

export function isUndefined(type: Type): boolean {
  return type.kind === "literal" && type.value === undefined;
}

export function mayBeAbsent(type: Type): boolean {
  return isUndefined(type) || (type.kind === "unknown" && !!type.optional);
}

/** Types of which the compiler knows nothing, and which it therefore lets stand anywhere. */
export function isOpaque(type: Type): boolean {
  return type.kind === "unknown" || type.kind === "imported";
}

/** Equal exactly for types that are written alike. */
export function typeKey(type: Type, nameOf?: (name: string) => string): string {
  if (nameOf) return keyWith(type, (part) => typeKey(part, nameOf), nameOf);
  const known = knownKeys.get(type) ?? keyWith(type, (part) => typeKey(part), JSON.stringify);
  knownKeys.set(type, known);
  return known;
}

let knownKeys = new WeakMap<Type, string>();

/** To be called when named types have been renamed. */
export function forgetTypeKeys(): void {
  knownKeys = new WeakMap();
}

function keyWith(type: Type, key: (part: Type) => string, nameOf: (name: string) => string): string {
  switch (type.kind) {
    case "literal":
      return spell(type.value);
    case "number":
      return type.only ? `number(${type.only})` : type.kind;
    case "space":
      return type.overText ? "space of text" : "space";
    case "unknown":
      return type.optional ? "unknown?" : type.kind;
    case "instance":
      return type.args ? `${type.name}<${type.args.map(key)}>` : type.name;
    case "array":
      return `${key(type.item)}[]`;
    case "tuple":
      return `[${type.items.map(key)}${type.rest ? `...${key(type.rest)}` : ""}]`;
    case "record":
      return `{${type.fields.map((field) => `${spell(field.name)}${field.optional ? "?" : ":"}${key(field.type)}`)}}`;
    case "dictionary":
      return `{*${key(type.value)}}`;
    case "union":
      return `(${type.members.map(key).sort().join("|")})`;
    case "brand":
      return `(${key(type.base)}&${spell(type.brand)})`;
    case "named":
      return `#${nameOf(type.name)}`;
    case "imported":
      return `<${type.name} ${spell(type.module.specifier)} ${spell(type.module.importer)}>`;
    default:
      return type.kind;
  }
}

/**
 * The types of rules. A recursive rule is used before its type is known, so the grammar is lowered
 * in rounds: each assumes the types of the last, starting from `never`, until the assumptions hold.
 */
export class TypeTable {
  private readonly definitions = new Map<string, Type>();
  private readonly references = new Map<string, { kind: "named"; name: string }>();
  private readonly defined = new Set<string>();
  private readonly assumed = new Set<string>();
  /** What has been asked about a name in this round. An answer that goes stale also unsettles the round. */
  private readonly answers = new Map<string, boolean>();
  /** The names whose assumed type turned out wrong in this round. */
  readonly unsettled = new Set<string>();

  startRound(): void {
    for (const names of [this.defined, this.assumed, this.unsettled, this.answers]) names.clear();
  }

  /** One object for each name, so that the final naming reaches every use. */
  reference(name: string): { kind: "named"; name: string } {
    const reference = this.references.get(name) ?? { kind: "named", name };
    this.references.set(name, reference);
    return reference;
  }

  define(name: string, type: Type): void {
    if (this.assumed.has(name) && typeKey(this.lookup(name)) !== typeKey(type)) this.unsettled.add(name);
    this.definitions.set(name, type);
    this.defined.add(name);
  }

  lookup(name: string): Type {
    if (!this.defined.has(name)) this.assumed.add(name);
    return this.definitions.get(name) ?? NEVER;
  }

  /** Whether `test` holds for one of the alternatives of `type`, with names and brands looked through. */
  some(type: Type, test: (member: Type) => boolean): boolean {
    const seen = new Set<string>();
    const pending = [type];
    for (let next = pending.pop(); next; next = pending.pop()) {
      if (next.kind === "union") pending.push(...next.members.toReversed());
      else if (next.kind === "brand") pending.push(next.base);
      else if (next.kind === "named") {
        if (!seen.has(next.name)) pending.push(this.lookup(next.name));
        seen.add(next.name);
      } else if (next.kind !== "never" && test(valued(next))) return true;
    }
    return false;
  }

  members(type: Type): Type[] {
    const members: Type[] = [];
    this.some(type, (member) => members.push(member) < 0);
    return members;
  }

  isNever(type: Type): boolean {
    return !this.remembered("any", type, () => true);
  }

  isOptional(type: Type): boolean {
    return this.remembered("undefined", type, mayBeAbsent);
  }

  private remembered(question: string, type: Type, test: (member: Type) => boolean): boolean {
    if (type.kind === "union") return type.members.some((member) => this.remembered(question, member, test));
    if (type.kind !== "named") return this.some(type, test);
    const key = `${question} ${type.name}`;
    const answer = this.answers.get(key) ?? this.some(type, test);
    this.answers.set(key, answer);
    return answer;
  }

  isChar(type: Type): boolean {
    const isChar = (member: Type) =>
      member.kind === "char" ||
      (member.kind === "literal" && typeof member.value === "string" && /^.$/su.test(member.value));
    return !this.isNever(type) && !this.remembered("not char", type, (member) => !isChar(member));
  }
}
