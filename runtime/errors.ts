/** The way into a value, such as `["rows", 3, "age"]`. */
export type Path = (string | number)[];

/** Input that the grammar does not accept. It describes the furthest point that reading reached. */
export class ParseError extends Error {
  override name = "ParseError";
  /** In UTF-16 units of text, in bytes, or in elements of a list. */
  declare offset: number;
  /** What could have stood at `offset`, in the grammar's words. */
  declare expected: string[];
  /** The part of the value that was being read. */
  declare path: Path;
  /** From 1; over text only. */
  declare line?: number;
  declare column?: number;

  constructor(
    message: string,
    details?: Partial<Pick<ParseError, "offset" | "expected" | "path" | "line" | "column">>,
  ) {
    super(message);
    Object.assign(this, { offset: 0, expected: [], path: [] }, details);
  }
}

/** A value that cannot be written so that it reads back the same. */
export class FormatError extends Error {
  override name = "FormatError";
  /** The offending part of the value. */
  declare path: Path;
  /** The message without the path. */
  declare reason: string;

  constructor(reason: string, path: Path = []) {
    super(placed(showPath(path), reason));
    Object.assign(this, { path, reason });
  }
}

export const placed = (place: string | undefined, reason: string): string =>
  place ? `${place}: ${reason}` : reason;

/** A long path keeps its end: in a chain of operators it can have any length. */
export function showPath(path: Path): string {
  const steps = path.map((step) => (/^[a-z_$][\w$]*$/i.test(`${step}`) ? `.${step}` : `[${show(step)}]`));
  return (path.length > 24 ? "…" : "") + steps.slice(-24).join("").replace(/^\./, "");
}

/** A value in a few characters, for a message. */
export function show(value: unknown, depth = 0): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (Array.isArray(value)) {
    return value.length > 3 || depth > 1
      ? `a list of ${value.length}`
      : `[${value.map((item) => show(item, depth + 1)).join(", ")}]`;
  }
  if (ArrayBuffer.isView(value)) return `${value.byteLength} byte${value.byteLength === 1 ? "" : "s"}`;
  if (Object(value) === value) return "an object";
  return Object.is(value, -0) ? "-0" : String(value) + (typeof value === "bigint" ? "n" : "");
}

/** The reason behind anything thrown. Engines differ in how they report a full stack. */
export function reasonOf(thrown: unknown): string {
  const { name, message = show(thrown) } = Object(thrown);
  return /^(RangeError.*call stack|InternalError.*recursion)/.test(name + message)
    ? "the nesting is too deep for the call stack: lower the option maxDepth, or raise Node's --stack-size"
    : `${message}`;
}
