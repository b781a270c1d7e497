// In `update`, a header stays as the file has it, until a row needs other columns.
import type { Item, Node, Via } from "../../core/nodes.ts";
import { isVerified } from "../../core/traverse.ts";
import type { Variable } from "../../core/values.ts";
import { keysCode } from "../conversions.ts";
import { printFocus } from "../expressions.ts";
import type { Unit } from "../unit.ts";
import { lambda } from "./print.ts";
import { type Describing, lookUp, scopeOf } from "./scopes.ts";

const argumentsOfRow = (node: Node) =>
  node.kind === "via" && node.bijection.kind === "builtin" && node.bijection.name === "row"
    ? node.bijection.args
    : [];

/** The headers whose focus is only what `format` writes. */
function freeHeaders({ nodes }: Unit): Set<Variable> {
  const headers = nodes.flatMap((node) => argumentsOfRow(node).slice(0, 1));
  const named = new Set(headers.map((header) => header.kind === "variable" && header.variable));
  return new Set(
    nodes
      .flatMap((node) => (node.kind === "block" ? node.items : []))
      .flatMap(({ variable, focus }) =>
        variable && named.has(variable) && focus && !isVerified(focus) ? variable : [],
      ),
  );
}

export function headerFocus({ variable, focus }: Item, context: Describing): string | undefined {
  if (!variable || !focus || !context.unit.once(freeHeaders).has(variable)) return undefined;
  return lambda(`${lookUp(context, variable).code} ?? (${printFocus(focus, scopeOf(context))})`);
}

/** `code`, which converts `value` by `node`, after that has had its say on the header. */
export function fitting(node: Via, context: Describing, code: string): string {
  const [header, keys] = argumentsOfRow(node);
  if (header?.kind !== "variable" || !context.unit.once(freeHeaders).has(header.variable)) return code;
  const { holder, code: place } = lookUp(context, header.variable);
  const name = JSON.stringify(place.slice(holder.length + 1));
  const fitted = `rt.fitHeader(${holder}, ${name}, value${keys ? `, ${keysCode(keys, scopeOf(context))}` : ""})`;
  return code.replace("(value,", () => `(${fitted},`);
}
