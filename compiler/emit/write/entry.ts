import { objectLiteral } from "../code.ts";
import type { Declaration } from "../declarations.ts";
import { hasPlainValues, leewayCode } from "../leeway.ts";
import { recurs } from "../node-facts.ts";
import type { Unit } from "../unit.ts";
import { hasOptions, mayHideArm, mayRetry } from "./alternatives.ts";
import { asWhole, ruleWriter, wrapped } from "./functions.ts";
import { isGuarded } from "./guards.ts";

/** The body of an export's `format` function, and the constants that it needs. */
export function formatEntry(
  unit: Unit,
  { rule, codec, parser, carrier }: { rule: string; codec: string; parser: string; carrier: string },
): { writing: string; reread: string | undefined; constants: Declaration[] } {
  const { body } = unit.rule(rule);
  const whole = asWhole(unit, body, ruleWriter(unit, rule));
  const writer = unit.once(recurs)(body) ? wrapped(unit, "recursive", whole) : whole;
  if (![isGuarded, mayRetry, mayHideArm].some((test) => unit.once(test)(body)))
    return { writing: `rt.format(${carrier}, ${writer}, value, options)`, reread: undefined, constants: [] };
  const reread = unit.name(`${codec}Reread`);
  const searches = unit.once(hasOptions)(body);
  const fields = Object.entries({
    parser,
    leeway: leewayCode(unit, body),
    compare: !hasPlainValues(unit, body) && "rt.difference",
    search: searches && "rt.search",
  }).filter((field): field is [string, string] => !!field[1]);
  return {
    writing: `rt.${searches ? "formatSearching" : "formatChecked"}(${reread}, ${writer}, value, options)`,
    reread,
    constants: [{ kind: "constant", name: reread, type: "rt.Reread", code: objectLiteral(fields) }],
  };
}
