// The externs of random grammars. Their values hide what they hold, as those of real externs do.

export type URL = globalThis.URL;

export class Box {
  readonly #content: unknown;

  constructor(content: unknown) {
    this.#content = content;
  }

  static open(box: Box): never {
    if (!(box instanceof Box)) throw new TypeError("is no box");
    return box.#content as never;
  }
}

function exactly<T>(given: T, back: T): T {
  if (!Object.is(given, back)) throw new RangeError("would come back changed");
  return given;
}

export const boxed = { to: (content: unknown): Box => new Box(content), from: Box.open };

export const eachBoxed = {
  to: (items: unknown[]): { items: Box[] } => ({ items: items.map(boxed.to) }),
  from: ({ items }: { items: Box[] }): never[] => Array.from(items, Box.open),
};

export const link = {
  to: (text: string): URL => new URL(`data:,${encodeURIComponent(text)}`),
  from(url: URL): string {
    if (!(url instanceof URL)) throw new TypeError("is no URL");
    const text = decodeURIComponent(url.href.slice(6));
    exactly(url.href, link.to(text).href);
    return text;
  },
};

export const spelled = {
  to: (number: number): string => `${exactly(number, Number(`${number}`))}`,
  from: (text: string): number => Number(exactly(text, `${Number(text)}`)),
};

export const negated = { to: (number: number): number => -number, from: (number: number): number => -number };

export const EXTERNS: Record<string, unknown> = { boxed, eachBoxed, link, spelled, negated };
