import { evaluate } from "../../core/evaluate.ts";
import type { Node } from "../../core/nodes.ts";
import type { Span } from "../../core/span.ts";
import type { Expression } from "../../core/values.ts";
import { NEVER, UNIT } from "../../types/table.ts";
import { ANY, setOf } from "../carrier-set.ts";
import { lowerCodec } from "../codecs.ts";
import { lowerCondition } from "../match.ts";
import { isNoSpace, requireUnit } from "../misuse.ts";
import { choiceNode, literalNode, pureNode, sequenceNode, unitNode } from "../nodes.ts";
import { lowerBoolean } from "../operators.ts";
import { compoundNode, resultNode } from "../results.ts";
import { callTerm, type Term } from "../scope.ts";
import {
  constant,
  lowerConstant,
  lowerConstantString,
  lowerMember,
  lowerValue,
  recordValue,
} from "../values.ts";
import {
  ALL_ARGUMENTS,
  type BuiltinCall,
  type CodecBuiltins,
  SECOND_ARGUMENT,
  unitArgument,
} from "./builtin.ts";

const failNode = (span: Span): Node => ({
  kind: "choice",
  alternatives: [],
  writeOrder: [],
  span,
  type: NEVER,
});

export function choiceCodecs(): CodecBuiltins {
  return {
    unit: { carriers: ANY, lower: ({ span }) => unitNode(span) },
    pure: {
      carriers: ANY,
      lower({ cx, span, arg }) {
        const value = lowerValue(cx, arg(0));
        return isNoSpace(cx, arg(0), value.type, "the value of `pure`")
          ? resultNode(cx, value, span)
          : undefined;
      },
    },
    without: { carriers: ANY, lower: lowerWithout },
    label: {
      carriers: ANY,
      parts: SECOND_ARGUMENT,
      lower({ cx, span, arg, codec }) {
        const label = lowerConstantString(cx, arg(0), "the name in `label`") ?? "";
        return { ...sequenceNode(cx, [codec(1)], span), label };
      },
    },
    fail: {
      carriers: ANY,
      lower: ({ span }) => failNode(span),
    },
    prefer: {
      carriers: ANY,
      parts: ALL_ARGUMENTS,
      lower({ cx, codec }) {
        const node = codec(0);
        cx.preferred.add(node);
        return node;
      },
    },
    _unitOnly: {
      carriers: ANY,
      parts: SECOND_ARGUMENT,
      lower({ cx, arg, codec }) {
        const role = `the argument of \`${lowerConstantString(cx, arg(0), "a name")}\``;
        return requireUnit(cx, arg(1), codec(1), role, "To keep the value, write `optional(p)`.");
      },
    },
    among: {
      carriers: ANY,
      parts: (args) => (args[1] ? calledWithText(args[1]) : args.slice(0, 1).map(asText)),
      lower: lowerAmong,
    },
    each: { carriers: ANY, parts: (args) => (args[1] ? calledWithText(args[1]) : []), lower: lowerEach },
    indexOf: {
      carriers: ANY,
      parts: ALL_ARGUMENTS,
      lower(call) {
        const units = call.args.map((_, index) => unitArgument(call, index, "an argument of `indexOf`"));
        return choiceOfValues(
          call,
          units.map((unit, index) => [unit, constant(index, call.span)]),
        );
      },
    },
    when: {
      carriers: ANY,
      parts: SECOND_ARGUMENT,
      lower: ({ cx, term, span, arg, codec }) =>
        lowerCondition(
          cx,
          term,
          arg(0),
          () => codec(1),
          () => unitNode(span),
        ),
    },
    refuse: { carriers: ANY, parts: SECOND_ARGUMENT, lower: lowerRefuse },
    utf8Only: {
      carriers: setOf("text"),
      lower: ({ span }) => ({
        kind: "check",
        condition: constant(true, span),
        message: "",
        utf8Only: true,
        span,
        type: UNIT,
      }),
    },
    check: {
      carriers: ANY,
      lower({ cx, span, arg }) {
        const condition = lowerBoolean(cx, arg(0));
        const message = lowerConstantString(cx, arg(1), "the message of a check") ?? "";
        return { kind: "check", condition, message, span, type: UNIT };
      },
    },
  };
}

function lowerWithout({ cx, span, arg }: BuiltinCall): Node | undefined {
  const record = lowerValue(cx, arg(0));
  const list = lowerConstant(cx, arg(1), "the list of names");
  const members = cx.table.members(record.type);
  if (!list || members.length === 0) return undefined;
  const names = evaluate(list);
  const all = members.flatMap((member) => (member.kind === "record" ? member.fields : []));
  const has = (name: unknown): boolean => all.some((field) => field.name === name);
  if (members.some(({ kind }) => kind !== "record") || !Array.isArray(names) || !names.every(has)) {
    cx.report(
      "wrong-arguments",
      arg(1),
      `\`without\` takes a record and names of its fields, but is given ${cx.describe(record.type)}`,
      {
        hint: 'Write `whole <- header`, and then `header: without(whole, ["size"])`.',
      },
    );
    return undefined;
  }
  const kept = all.filter(
    ({ name }, index) => !names.includes(name) && all.findIndex((field) => field.name === name) === index,
  );
  const parts = kept.map(
    ({ name }) => [name, lowerMember(cx, arg(0), record, constant(name, span)) ?? record] as const,
  );
  return compoundNode(cx, recordValue(cx, parts, span), span);
}

function lowerRefuse({ cx, span, args, arg, codec }: BuiltinCall): Node {
  const message = lowerConstantString(cx, arg(0), "the message of `refuse`") ?? "";
  const reason: Node = args[1]
    ? { kind: "look", wanted: true, body: codec(1), mistake: message, span, type: UNIT }
    : { kind: "check", condition: constant(false, span), message, span, type: UNIT };
  return sequenceNode(cx, [reason, failNode(span)], span);
}

/** For carrier inference, which runs before the values are known. */
function asText({ syntax, scope }: Term): Term {
  const isBytes = syntax.kind === "list" && syntax.items.some((item) => item.kind === "bytes");
  return {
    syntax: isBytes ? { ...syntax, kind: "bytes", hex: "" } : { ...syntax, kind: "constant", value: "" },
    scope,
  };
}

function calledWithText(rule: Term): Term[] {
  return [callTerm(rule, [constant("", { file: "", start: 0, end: 0 })])];
}

function constantList({ cx, arg }: BuiltinCall, name: string): readonly Expression[] | undefined {
  const list = lowerConstant(cx, arg(0), `the list of \`${name}\``);
  if (!list || list.kind === "list") return list?.items;
  cx.report("wrong-arguments", arg(0), `\`${name}\` takes a list of values first`, {
    label: "not a list",
    hint: `Write \`${name}(["a", "b"], …)\`.`,
  });
  return undefined;
}

function choiceOfValues(
  { cx, span, term }: BuiltinCall,
  spelled: readonly (readonly [Node, Expression])[],
): Node {
  const alternatives = spelled.map(([unit, value]) => {
    return unit.type.kind === "unit" ? sequenceNode(cx, [unit, pureNode(value, span)], unit.span) : unit;
  });
  const choice = choiceNode(cx, alternatives, span);
  if (!term.scope.site) cx.findings.choices.push(choice);
  return choice;
}

function lowerAmong(call: BuiltinCall): Node | undefined {
  const { cx, term, carrier, args } = call;
  const values = constantList(call, "among");
  if (!values) return undefined;
  const spelling = (value: Expression) => {
    if (value.kind !== "constant") return undefined;
    return value.value instanceof Uint8Array ? `${value.value.join()},` : String(value.value);
  };
  // A longer spelling goes before its prefix, which would otherwise always be read in its place.
  const ordered: { value: Expression; text: string | undefined }[] = [];
  for (const value of values) {
    const text = spelling(value);
    const prefix = ordered.findIndex(
      (other) => other.text !== undefined && other.text !== text && text?.startsWith(other.text),
    );
    ordered.splice(prefix < 0 ? ordered.length : prefix, 0, { value, text });
  }
  const spell = (value: Expression): Node => {
    const [, rule] = args;
    if (rule)
      return requireUnit(
        cx,
        rule,
        lowerCodec(cx, callTerm(rule, [value]), carrier),
        "the rule that spells a value of `among`",
      );
    if (value.kind === "constant") {
      const literal = literalNode(
        cx,
        term,
        value.value instanceof Uint8Array ? value.value : String(value.value),
        carrier,
      );
      return value.span.file === call.span.file ? { ...literal, span: value.span } : literal;
    }
    cx.report("wrong-arguments", call.arg(0), "a list or record cannot be spelled as itself", {
      hint: "Give a rule that spells each value: `among(values, rule)`.",
    });
    return cx.invalidNode(term);
  };
  return choiceOfValues(
    call,
    ordered.map(({ value }) => [spell(value), value]),
  );
}

function lowerEach(call: BuiltinCall): Node | undefined {
  const { cx, span, carrier, arg } = call;
  const parts = constantList(call, "each")?.map((value) =>
    lowerCodec(cx, callTerm(arg(1), [value]), carrier),
  );
  return parts && sequenceNode(cx, parts, span);
}
