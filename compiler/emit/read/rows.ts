// `p via byHeader(header, table)` in one function: each cell goes into the variable of its key, and the table's
// codec reads those. It says nothing of failures, so a traced reading takes the general way.
import type { TableKey } from "../../../runtime/bijections/headers.ts";
import { keysOf } from "../../analyse/round-trip/tables.ts";
import { evaluate } from "../../core/evaluate.ts";
import type { Element, Node, Repeat, Via } from "../../core/nodes.ts";
import { freeVariablesOf, isPlainBlock, partsOf } from "../../core/traverse.ts";
import type { Expression } from "../../core/values.ts";
import { Body } from "../body.ts";
import { any, not } from "../code.ts";
import { keysCode, scalarOf } from "../conversions.ts";
import { declareFunction } from "../declarations.ts";
import { printExpression } from "../expressions.ts";
import type { Unit } from "../unit.ts";
import { NOTHING, type Value } from "../values.ts";
import { onward, type Reading, scopeOf } from "./context.ts";
import { giveUp } from "./failing.ts";
import { argumentsOf, partName, readerFor, readerType, readWhole, standsAlone } from "./functions.ts";
import { read } from "./node.ts";
import { takesApart } from "./paths.ts";
import { polish } from "./polish.ts";
import { readRepeat } from "./repeat.ts";
import type { Sink } from "./sinks.ts";
import { codeAs, typeOfVariable, UNKNOWN } from "./typing.ts";

interface Row {
  readonly cells: Node;
  readonly header: Expression;
  readonly keys: Expression;
  readonly table: Node;
}

/** The body of the rule that `node` calls, if that may stand in its place. */
function calledBy(node: Node, { program: { facts, nesting } }: Unit): Node | undefined {
  return node.kind === "call" && node.args.length === 0 && !nesting.deepening.has(node)
    ? facts.callee(node).body
    : undefined;
}

/** Whether all that `node` asks of its table is the entries of its keys, and whether an `optional` one is there. */
function isPlainTable(node: Node, unit: Unit): boolean {
  const { facts } = unit.program;
  const called = calledBy(node, unit);
  if (called) return isPlainTable(called, unit);
  if (!partsOf(node).every((part) => isPlainTable(part, unit))) return false;
  switch (node.kind) {
    case "choice":
      return (
        node.alternatives.map((part) => keysOf(part, facts).length).join() === "1,0" &&
        keysOf(node.alternatives[0] as Node, facts, true).length === 1
      );
    case "block":
      return (
        isPlainBlock(node) && !node.items.some(({ variable }) => variable && unit.measured.has(variable))
      );
    case "via":
      return !takesApart(node, unit);
    default:
      return /^(element|match|check|focus)$/.test(node.kind);
  }
}

/** Whether reading leaves more in a reader than its place. */
const needsOwnReader = ({ program: { facts, nesting, sharedCalls } }: Unit): ((node: Node) => boolean) =>
  facts.reaching((node) =>
    node.kind === "call"
      ? nesting.deepening.has(node) || sharedCalls.has(node)
      : /^(at|space|fromEnd)$/.test(node.kind) || (node.kind === "via" && node.bijection.kind === "codec"),
  );

/** The nodes that hand on the cells of `node`, down to the repetitions that read them; unless something else does. */
function wayToCells(node: Node, unit: Unit): Node[] | undefined {
  if (node.kind === "repeat") return node.collect === "array" ? [node] : undefined;
  const pattern = node.kind === "block" && node.result?.kind === "pattern" ? node.result.pattern : undefined;
  const holder =
    node.kind === "block" &&
    isPlainBlock(node) &&
    !node.whole &&
    pattern?.kind === "variable" &&
    !unit.named.has(pattern.variable)
      ? node.items.find(({ variable, focus }) => variable === pattern.variable && !focus)
      : undefined;
  const parts = node.kind === "match" ? partsOf(node) : [holder?.node ?? calledBy(node, unit)];
  const ways = parts.map((part) => part && wayToCells(part, unit));
  return ways.every((way) => way !== undefined) ? [node, ...ways.flat()] : undefined;
}

/** Hands each cell of `node` to `sink`. */
function readCells(node: Node, sink: Sink, context: Reading): void {
  const { body, unit } = context;
  const way = wayToCells(node, unit);
  if (!way) {
    const cells = body.constant("cells", read(node, context, true).code, "readonly unknown[]");
    const column = body.name("column");
    body.block(`for (let ${column} = 0; ${column} < ${cells}.length; ${column}++)`, () =>
      sink.add({ code: `${cells}[${column}]` }, column, "pos"),
    );
    return;
  }
  const instead = (part: Node, around: Reading): Value | undefined => {
    const called = calledBy(part, unit);
    if (!way.includes(part)) return undefined;
    if (part.kind === "repeat")
      return readRepeat(part as Repeat, { ...around, instead: undefined }, true, sink);
    return called && read(called, around, false);
  };
  read(node, { ...context, instead }, false);
}

function readRow({ cells, header, keys, table }: Row, outer: Reading): Value {
  const context = { ...outer, instead: undefined };
  const { body, unit } = context;
  const scope = scopeOf(context);
  const places = body.constant(
    "places",
    `rt.placesOf(${printExpression(header, scope)}, ${keysCode(keys, scope)})`,
  );
  const slots = body.constant("slots", `${places}.slots`);
  const entries = (evaluate(keys) as TableKey[]).map(({ name, presence }, index) => {
    const start = presence === "optional" ? '""' : `${places}.columns[${index}] === -1 ? undefined : ""`;
    const code = body.variable(`${name} cell`, start, "unknown");
    return {
      name,
      code,
      isAbsent: any([presence === "optional" ? `${code} === ""` : "false", `${code} === undefined`]),
    };
  });
  const entryOf = (key: unknown) => entries.find(({ name }) => name === key) as (typeof entries)[number];
  const hasSurplus = body.variable("hasSurplus", "false");
  const add: Sink["add"] = ({ code }, column) =>
    body.block(`switch (${slots}[${column}])`, () => {
      for (const [index, entry] of entries.entries())
        body.add(`case ${index}: ${entry.code} = ${code}; break;`);
      body.add(`case undefined: ${hasSurplus} ||= ${code} !== "";`);
    });
  readCells(cells, { value: NOTHING, keepsItems: true, add }, context);
  const refuseIf = (test: string): void => body.when(test, () => giveUp(onward(context)));
  refuseIf(hasSurplus);

  /** The entry that a choice has just found. */
  let found: unknown;
  const readEntry = (node: Element): Value => {
    const { name, code, isAbsent } = entryOf(keysOf(node, unit.program.facts)[0]);
    const { scalar } = node;
    refuseIf(
      any([
        name === found ? "false" : isAbsent,
        scalar === "unknown" ? "false" : not(scalarOf(node).test(code)),
      ]),
    );
    return { code, type: scalar === "string" ? { kind: scalar } : UNKNOWN };
  };
  const instead = (node: Node, around: Reading): Value | undefined => {
    const called = calledBy(node, unit);
    if (called) return read(called, around, true);
    if (node.kind === "element") return readEntry(node);
    const text = node.kind === "via" && node.bijection.kind === "codec" ? node.bijection : undefined;
    if (text?.carrier === "text" && !text.inverted && !unit.once(needsOwnReader)(text.node)) {
      const cell = read((node as Via).body, around, true);
      const { reader, type } = readerFor(text.node, around, "text");
      const code = body.constant(around.hint, `rt.readCell(r, ${reader}, ${cell.code})`);
      refuseIf(`${code} === rt.FAIL`);
      return { code, type };
    }
    if (node.kind !== "choice") return undefined;
    const [present, absent] = node.alternatives as [Node, Node];
    const { type } = node;
    const code = body.variable(around.hint, undefined, unit.type(type, around.hint));
    const take = (part: Node) => () => body.assign(code, codeAs(read(part, around, true), type, around));
    [found] = keysOf(present, unit.program.facts);
    body.branches([
      [entryOf(found).isAbsent, take(absent)],
      ["true", take(present)],
    ]);
    found = undefined;
    return { code, type };
  };
  return read(table, onward(context, { carrier: "table", instead }), true);
}

/** The call that reads `node` without a trace, if that is a row by a header. */
export function callOfRow(node: Via, context: Reading): string | undefined {
  const { unit } = context;
  const { bijection, body: row } = node;
  if (bijection.kind !== "codec" || row.kind !== "via" || row.bijection.kind !== "builtin") return undefined;
  const [header, keys] = row.bijection.name === "row" ? row.bijection.args : [];
  if (!header || !keys || !standsAlone(node, context) || !isPlainTable(bijection.node, unit))
    return undefined;
  const reader = unit.request("read", node, partName(context, "row"), (name) => {
    const body = new Body(["r", "pos"], polish);
    const variables = new Map(
      [...freeVariablesOf(node)].map((variable) => [variable, body.name(variable.name)]),
    );
    const given = [
      { name: "r", type: readerType(unit.program.facts.carrierOf(node)) },
      { name: "pos", type: "number" },
      ...[...variables].map(([variable, own]) => ({
        name: own,
        type: unit.type(typeOfVariable(variable, unit), variable.name),
      })),
    ];
    const instead = (_: Node, around: Reading): Value =>
      readRow({ cells: row.body, header, keys, table: bijection.node }, around);
    readWhole(node, "read", {
      unit,
      body,
      variables,
      places: new Map(),
      claims: new Map(),
      untyped: new Set(),
      instead,
    });
    return declareFunction(name, given, `${unit.type(node.type, "row")} | rt.Failure`, body, node);
  });
  return `${reader}(r, pos${argumentsOf(node, context)})`;
}
