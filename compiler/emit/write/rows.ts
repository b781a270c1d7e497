import { isSequential } from "../../core/facts.ts";
import type { Via } from "../../core/nodes.ts";
import { keysCode } from "../conversions.ts";
import { printExpression } from "../expressions.ts";
import { judging } from "./alternatives.ts";
import { passOn, scopeOf, type Writing } from "./context.ts";
import { writeDerived } from "./focus.ts";
import { wholeWriter } from "./functions.ts";
import { guardsOf, isGuarded } from "./guards.ts";
import { write } from "./node.ts";
import type { Given } from "./values.ts";

/** Writes `p via byHeader(header, table)` with no object between the value and its cells, if `node` is that. */
export function writeRow({ bijection, body: row }: Via, value: Given, context: Writing): boolean {
  if (bijection.kind !== "codec" || bijection.inverted || bijection.carrier !== "table") return false;
  if (row.kind !== "via" || row.bijection.kind !== "builtin" || row.bijection.name !== "row") return false;
  const [header, keys] = row.bijection.args;
  const { unit, carrier } = context;
  const isChecked = guardsOf(unit, row).length > 0 || unit.once(isGuarded)(bijection.node);
  if (!header || !keys || isChecked || !isSequential(carrier)) return false;
  const scope = scopeOf(context);
  const args = [
    wholeWriter(bijection.node, context),
    value.code,
    printExpression(header, scope),
    keysCode(keys, scope),
  ];
  const code = context.body.constant("cells", `rt.writeCells(w, ${args.join(", ")})`);
  context.body.when(`${code} === rt.FAIL`, () => passOn(context));
  writeDerived(judging(row, context), false, (own) => write(row.body, { code }, own));
  return true;
}
