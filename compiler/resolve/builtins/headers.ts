// Rows of cells as tables: `headerRow`, `headerMatch` and `byHeader`.
import { foldName, type TableKey } from "../../../runtime/bijections/headers.ts";
import type { Node } from "../../core/nodes.ts";
import { partsOf } from "../../core/traverse.ts";
import type { Type } from "../../core/types.ts";
import type { Expression } from "../../core/values.ts";
import { spell } from "../../diagnostics/wording.ts";
import { elementOf, fits } from "../../types/relations.ts";
import { STRING, typeOfConstant, UNKNOWN } from "../../types/table.ts";
import { unionOf } from "../../types/union.ts";
import { applyBijection, type Step, takes, viaNode } from "../bijections.ts";
import { lowerCodec } from "../codecs.ts";
import type { Lowering } from "../lowering.ts";
import { quote, spanOf, type Term, unwrap } from "../scope.ts";
import { dataValue, lowerValue } from "../values.ts";

const NAMES: Type = { kind: "array", item: STRING };

function readsFloat(cx: Lowering, node: Node | undefined, depth = 0): boolean {
  if (node?.kind === "call")
    return depth < 16 && readsFloat(cx, cx.instances.get(node.rule)?.body, depth + 1);
  if (node?.kind !== "via") return false;
  const { bijection, body } = node;
  if (bijection.kind === "builtin" && bijection.name === "decimalFloat") return body.kind === "matched";
  return readsFloat(
    cx,
    bijection.kind === "codec" && body.kind === "element" ? bijection.node : body,
    depth + 1,
  );
}

/** The keys that the codec `table` asks for, in its order. */
function keysOf(cx: Lowering, table: Term): TableKey[] | undefined {
  const lower = () => cx.with({ known: undefined }, () => lowerCodec(cx, table, "table"));
  const { result, clean } = cx.attempt(lower);
  if (!clean) return void lower();
  const keys = new Map<string, TableKey>();
  const faults: string[] = [];
  const entered = new Set<string>();
  const visit = (node: Node | undefined, presence: TableKey["presence"], isFloat = false): void => {
    if (node?.kind === "call" && !entered.has(`${presence} ${node.rule}`)) {
      entered.add(`${presence} ${node.rule}`);
      visit(cx.instances.get(node.rule)?.body, presence);
    } else if (node?.kind === "element") {
      if (node.key?.kind !== "constant") return void faults.push("has a key that is no constant");
      const name = String(node.key.value);
      const first = keys.get(foldName(name));
      if (first && first.name !== name)
        faults.push(`has the keys ${spell(first.name)} and ${spell(name)}, which a header cannot tell apart`);
      const all = [presence, first?.presence];
      // Wherever a key may be absent, an empty cell must be: a choice would otherwise take it.
      const joined = all.includes("optional")
        ? "optional"
        : all.includes("required")
          ? "required"
          : "conditional";
      keys.set(foldName(name), { name, presence: joined, ...(isFloat && !first && { isFloat }) });
    } else if (node) {
      const isOpen = node.kind === "choice" || node.kind === "look";
      const inner = isOpen
        ? "optional"
        : node.kind === "match" && presence === "required"
          ? "conditional"
          : presence;
      const readsOne = node.kind === "via" && inner !== "conditional" && (isFloat || readsFloat(cx, node));
      for (const part of partsOf(node)) visit(part, inner, readsOne);
    }
  };
  visit(result, "required");
  if (keys.size === 0 && !cx.table.isNever(result.type)) faults.push("has no `key`");
  if (faults.length === 0) return [...keys.values()];
  cx.report(
    "wrong-arguments",
    unwrap(table),
    `the columns of a header are the keys of a table, but ${quote(unwrap(table))} ${faults[0]}`,
    {
      label: "as the columns",
      hint: 'Give each column a name of its own: `{ count: key("In stock", int) }`.',
    },
  );
  return undefined;
}

function keysValue(cx: Lowering, table: Term): Expression | undefined {
  const keys = keysOf(cx, table);
  return keys && dataValue(cx, keys, spanOf(table));
}

function lowerHeader(cx: Lowering, term: Term): Expression {
  const header = lowerValue(cx, term);
  if (fits(cx.table, header.type, NAMES)) return header;
  cx.report(
    "type-mismatch",
    term,
    `a header is a list of strings, but ${quote(term)} is ${cx.describe(header.type)}`,
    {
      hint: "Read it first: `header <- headerRow(row, table)`.",
    },
  );
  return cx.invalidValue(term);
}

export function applyHeaderFunction(
  cx: Lowering,
  name: string,
  terms: readonly Term[],
  term: Term,
): Expression | undefined {
  const [first = term, second = term] = terms;
  const span = spanOf(term);
  if (name === "_keysOf") {
    const keys = keysOf(cx, first);
    return (
      keys &&
      dataValue(
        cx,
        keys.map((key) => key.name),
        span,
      )
    );
  }
  const [cells, keys] = [lowerHeader(cx, first), keysValue(cx, second)];
  const type = unionOf(cx.table, ["all", "some", "none"].map(typeOfConstant));
  return keys && { kind: "apply", callee: "headerMatch", args: [cells, keys], span, type };
}

export function applyHeaderBijection(step: Step, name: string, terms: readonly Term[]): Node | undefined {
  const { cx, term, body, inverted } = step;
  if (inverted) {
    cx.report("wrong-kind", term, `${quote(term)} cannot be turned round`, {
      hint: "Put it after the codec of a row.",
    });
    return undefined;
  }
  const isHeader = name === "distinctColumns";
  const table = terms[isHeader ? 0 : 1];
  const keys = table ? keysValue(cx, table) : null;
  if (keys === undefined || !takes(step, isHeader ? NAMES : { kind: "array", item: UNKNOWN }))
    return undefined;
  const args = keys ? [keys] : [];
  if (isHeader) return viaNode(step, { kind: "builtin", name: "header", args, inverted }, NAMES);
  const cell = unionOf(cx.table, [elementOf(cx.table, body.type), typeOfConstant("")]);
  const bijection = {
    kind: "builtin",
    name: "row",
    args: [lowerHeader(cx, terms[0] ?? term), ...args],
    inverted,
  } as const;
  const row = viaNode(step, bijection, { kind: "dictionary", value: cell });
  return table ? applyBijection({ ...step, body: row, term: table }) : row;
}
