import type { Match, Node } from "../../core/nodes.ts";
import { any, not, quote } from "../code.ts";
import { printExpression, printOperand } from "../expressions.ts";
import { NOTHING } from "../values.ts";
import { refusal, refuseIf, scopeOf, type Writing } from "./context.ts";
import { write } from "./node.ts";
import { forgotten, type Given, held, isConstant, matchPattern } from "./values.ts";

export function writeMatch(node: Match, given: Given, context: Writing): void {
  const { body, unit } = context;
  const { subject, arms } = node;
  const value = held(body, given, "value");
  const [present, absent] = arms;
  if (unit.program.plan.unchecked.has(node) && present && absent) {
    // The condition is not known yet, so the value decides, and a second reading tests that.
    body.branches([
      [isConstant(value, undefined), () => write(absent.body, NOTHING, context)],
      ["true", () => write(present.body, value, context)],
    ]);
    return;
  }
  const armWriter = (arm: Node) => (): void => {
    const reason = subject.type.kind === "boolean" ? "condition does not hold" : "case has no value";
    if (arm.type.kind === "unit")
      refuseIf(context, not(isConstant(value, undefined)), value, `must be absent, as its ${reason}`);
    write(arm, arm.type.kind === "unit" ? NOTHING : value, context);
  };
  const constants = arms.map(({ patterns }) =>
    patterns.map((pattern) => pattern.kind === "constant" && `${pattern.value}`),
  );
  // An operator gives a boolean whatever it is given.
  if (
    present &&
    absent &&
    `${constants}` === "true,false" &&
    subject.type.kind === "boolean" &&
    subject.kind === "binary" &&
    !/&|\|/.test(subject.operator)
  ) {
    body.branches([
      [printOperand(subject, "boolean", scopeOf(context)).slice(1, -1), armWriter(present.body)],
      ["true", armWriter(absent.body)],
    ]);
    return;
  }
  const matched = forgotten(body, { code: printExpression(subject, scopeOf(context)) }, "subject");
  const name = subject.kind === "variable" ? subject.variable.name : "value";
  body.branches([
    ...arms.map(
      ({ patterns, body: arm }) =>
        [any(patterns.map((pattern) => matchPattern(pattern, matched))), armWriter(arm)] as const,
    ),
    [
      "true",
      () => body.add(...refusal(context, "refuse", matched.code, quote(`is no ${name} that has a case`))),
    ],
  ]);
}
