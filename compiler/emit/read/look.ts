import { type CharSet, isSubset, subtract } from "../../core/char-set.ts";
import { byteSetOf, isSequential } from "../../core/facts.ts";
import type { Check, Look, Node } from "../../core/nodes.ts";
import { SURROGATES, UNITS } from "../char-tests.ts";
import { all, not, stringLiteral } from "../code.ts";
import { constantRange } from "../node-facts.ts";
import type { Value } from "../values.ts";
import { narrowed, peek, testNext } from "./choice.ts";
import { checkpoint, onward, type Reading } from "./context.ts";
import { allow, expectUnless, failWith, giveUp, sealed, traceArgument } from "./failing.ts";
import { callOfNode, localReader, partName, readerFor, readThrough } from "./functions.ts";
import { read } from "./node.ts";
import { labelsOf, openingOf, reasonOf } from "./openings.ts";

/** A test for a node that looks at one unit only. */
function matchesHere(node: Node, context: Reading): string | undefined {
  const { carrier, limit } = context;
  if (!isSequential(carrier)) return undefined;
  if (node.kind === "look" && !node.body) return `pos >= ${limit}`;
  if (node.kind === "via")
    return constantRange(node) && byteSetOf(node) && testNext(context, peek(context), byteSetOf(node) ?? []);
  const [unit = 0, ...more] = node.kind === "literal" ? node.units : [0, 0];
  const set: CharSet | undefined =
    node.kind === "char" ? node.set : more.length === 0 ? [[unit, unit]] : undefined;
  return set && isSubset(set, subtract(UNITS, SURROGATES))
    ? testNext(context, peek(context), set)
    : undefined;
}

function refusalOf(reason: Look | Check, context: Reading): string[] {
  if (reason.kind === "check") return ["invalid", "pos", "pos", stringLiteral(reason.message)];
  const skip = localReader(
    reason.body as Node,
    "skip",
    `${context.owner.replace(/ mistake$/, "")} mistake`,
    context,
  );
  return ["refuseMatch", "pos", skip, stringLiteral(reason.mistake ?? "")];
}

/** Lets a node that never matches have its say in a traced reading, where `test` holds. */
export function refuseBy(node: Node, context: Reading, test: string): void {
  const reason = reasonOf(node);
  const [helper, ...args] = reason ? refusalOf(reason, context) : [];
  const call = helper
    ? `rt.${helper}(r, ${args.join(", ")}${traceArgument(context)})`
    : callOfNode(node, context, false, partName(context, "refusal")).code;
  context.body.when(all([context.trace?.name ?? "false", helper ? "true" : test]), () => [`${call};`]);
}

function readAbsence(node: Look, looked: Node, context: Reading): void {
  const { body, unit } = context;
  const isNamed = (looked.kind === "literal" || looked.kind === "char") && !context.isNoted;
  const labels = isNamed ? stringLiteral(`anything but ${looked.label}`) : "[]";
  const matches = matchesHere(looked, context);
  if (matches) {
    body.when(matches, () =>
      context.isNoted || !context.trace ? giveUp(context) : failWith(context, "expected", "pos", labels),
    );
    if (looked.kind !== "look") allow(context, []);
    return;
  }
  const { starts } = openingOf(looked, unit, false);
  const next = starts && peek(context);
  const attempt = (): void => {
    const mark = checkpoint(context, node);
    body.labelled("absent", (exit) => {
      read(
        looked,
        {
          ...context,
          next: next && starts ? narrowed(next, starts) : context.next,
          trace: undefined,
          exit: () => [exit()],
        },
        false,
      );
      body.add(
        ...(context.trace ? failWith(context, "unwanted", mark.start, "pos", labels) : giveUp(context)),
      );
    });
    mark.restore();
  };
  body.branches([[next && starts ? testNext(context, next, starts) : "true", attempt]]);
  if (starts) allow(context, []);
}

export function readLook(node: Look, outer: Reading): Value | undefined {
  const context = onward(outer, { next: outer.next, isNoted: !!outer.isNoted });
  const looked = node.body;
  if (node.mistake !== undefined) {
    const [helper = "", ...args] = context.trace ? refusalOf(node, context) : [];
    context.body.add(...(helper ? failWith(context, helper, ...args) : giveUp(context)));
  } else if (!looked) {
    if (context.carrier === "table") return undefined;
    expectUnless(context, `pos < ${context.limit}`, "end of input");
    allow(context, []);
  } else if (!node.wanted) readAbsence(node, looked, context);
  else {
    const matches = !node.peeks && looked.kind !== "look" && matchesHere(looked, context);
    if (matches) expectUnless(context, not(matches), labelsOf(looked, context.unit));
    else {
      const { reader, type } = readerFor(looked, context, "ahead");
      const trace = traceArgument(node.peeks ? context : sealed(context), looked);
      return readThrough(context, { code: `rt.lookAhead(r, pos, ${reader}${trace})`, role: "read", type });
    }
  }
  return undefined;
}
