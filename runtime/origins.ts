/** The lists whose items are known to be certain old ones. */
export const toldOrigins = /* @__PURE__ */ new WeakMap<object, readonly number[]>();

/**
 * For an extern's `from`: tells `update` which item of the list in `previous` each of `items` is, so that it
 * keeps that one's comments and spelling. -1 is a new item.
 */
export function withOrigins<List extends readonly unknown[]>(items: List, origins: readonly number[]): List {
  toldOrigins.set(items, origins);
  return items;
}
