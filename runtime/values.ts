/** For generated annotations, as a rule's type may hide the global name. */
export type Bytes = Uint8Array;
export type Fields = Record<string | number, unknown>;

/** `instanceof` for a built-in class, which also holds for the objects of another realm. */
export function isInstance<T>(value: unknown, kind: abstract new (...args: never[]) => T): value is T {
  return value instanceof kind || Object.prototype.toString.call(value) === `[object ${kind.name}]`;
}

export function isBytes(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array || (ArrayBuffer.isView(value) && isInstance(value, Uint8Array));
}

/** An object that stands for its properties, and so no array, `Date`, `Map` or typed array. */
export function isRecord(value: unknown): value is Fields {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** An object whose own entries are all that it holds. */
export function isPlainObject(value: unknown): value is Fields {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // The last test admits the objects of another realm, such as a frame or a test sandbox.
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Sets an own property, also one named `__proto__`. */
export function setEntry(object: Fields, key: string, value: unknown): void {
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}

export function ownEntry(table: unknown, key: string): unknown {
  return Object.hasOwn(table as Fields, key) ? (table as Fields)[key] : undefined;
}

export function hasAnyKey(table: unknown, keys: readonly string[]): boolean {
  return keys.some((key) => ownEntry(table, key) !== undefined);
}

/** A type as data. An array is a union; of `fields`, an absent one counts as `undefined`. */
export type Shape =
  | ("unknown" | "string" | "number" | "bigint" | "boolean")
  | readonly Shape[]
  | { readonly is: unknown }
  | { readonly instance: abstract new (...args: never[]) => object }
  | { readonly items: readonly Shape[]; readonly rest?: Shape }
  | { readonly fields: readonly (readonly [string, Shape])[]; readonly others?: Shape };

/** The path to the part of `value` that departs from `shape`; of a union, the deepest. */
export function departure(value: unknown, shape: Shape): (string | number)[] | undefined {
  if (typeof shape === "string") return shape === "unknown" || typeof value === shape ? undefined : [];
  if ("is" in shape) return Object.is(value, shape.is) ? undefined : [];
  if ("instance" in shape) return value instanceof shape.instance ? undefined : [];
  const parts: [string | number, Shape][] = [];
  if ("items" in shape) {
    if (!Array.isArray(value) || value.length < shape.items.length) return [];
    if (!shape.rest && value.length > shape.items.length) return [];
    for (const index of value.keys()) parts.push([index, shape.items[index] ?? shape.rest ?? []]);
  } else if ("fields" in shape) {
    if (!isRecord(value)) return [];
    for (const [name, field] of shape.fields) parts.push([name, field]);
    for (const key of shape.others ? Object.keys(value as Fields) : []) {
      if (!shape.fields.some(([name]) => name === key)) parts.push([key, shape.others ?? []]);
    }
  } else {
    let deepest: (string | number)[] = [];
    for (const member of shape) {
      const path = departure(value, member);
      if (!path) return undefined;
      if (path.length > deepest.length) deepest = path;
    }
    return deepest;
  }
  for (const [step, part] of parts) {
    const path = departure(
      step in Object.prototype ? ownEntry(value, `${step}`) : (value as Fields)[step],
      part,
    );
    if (path) return [step, ...path];
  }
  return undefined;
}

/** What an alternative would leave unwritten although another one names it. */
export interface Blind {
  /** Fields that it does not name. */
  readonly to?: readonly string[];
  /** The only fields that it names, where another takes any. */
  readonly beyond?: readonly string[];
  readonly fields?: readonly (readonly [string | number, Blind])[];
  /** For each item of a list or entry of a dictionary. */
  readonly each?: Blind;
}

/** The path to a part of `value` that would be dropped. */
export function dropped(value: unknown, blind: Blind): (string | number)[] | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  const { to = [], beyond, fields = [], each } = blind;
  const others = beyond && isRecord(value) ? Object.keys(value).filter((key) => !beyond.includes(key)) : [];
  const lost = [...to, ...others].find((key) => ownEntry(value, key) !== undefined);
  if (lost !== undefined) return [lost];
  const steps = (): (string | number)[] => (Array.isArray(value) ? [...value.keys()] : Object.keys(value));
  for (const [step, inner] of each ? steps().map((step) => [step, each] as const) : fields) {
    const path = dropped((value as Fields)[step], inner);
    if (path) return [step, ...path];
  }
  return undefined;
}
