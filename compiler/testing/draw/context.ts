import { FAIL } from "../../../runtime/read/reader.ts";
import type { CharSet } from "../../core/char-set.ts";
import { evaluate, UNDECIDED } from "../../core/evaluate.ts";
import { operandsOf, variablesIn } from "../../core/traverse.ts";
import type { Expression, Variable } from "../../core/values.ts";
import type { Dice } from "../dice.ts";
import type { Subject } from "../subject.ts";
import { convert } from "./via.ts";

/** The state of drawing one value. A draw gives `FAIL` where it runs into a dead end. */
export interface Drawing {
  readonly subject: Subject;
  readonly dice: Dice;
  readonly values: Map<Variable, unknown>;
  /** Variables that nothing has depended on yet, so that a count or size may still change them. */
  readonly loose: Set<Variable>;
  /** Runs down with each node. From 0 on, every choice is for the smallest value. */
  fuel: number;
  /** The work of dead ends, so that attempts within attempts do not multiply without end. */
  waste: number;
  depth: number;
  /** Digits and numbers are kept low, which suits dates, times and the like. */
  modest?: boolean;
  /** What an `ahead` has asked the next character or byte to be. */
  starts?: CharSet | undefined;
}

/** What the surroundings would like of a value. A node follows it as far as it can. */
export interface Want {
  /** The value, or some parts of it. */
  readonly wish?: unknown;
  /** The size that it should take. */
  readonly room?: number | undefined;
}

export function startDrawing(subject: Subject, dice: Dice, fuel: number): Drawing {
  return { subject, dice, values: new Map(), loose: new Set(), fuel, waste: 0, depth: 0 };
}

const DEEP = 12;
const OVERDRAFT = 200_000;
const MOST_WASTE = 60_000;
/** A dead end often ends in an exception, which takes as long as so many nodes. */
const DEAD_END = 20;

export const isSparing = ({ fuel, depth }: Drawing): boolean => fuel <= 0 || depth > DEEP;
export const isHopeless = ({ fuel, waste, depth }: Drawing): boolean =>
  fuel < -OVERDRAFT || waste > MOST_WASTE || depth > 20 * DEEP;

/** The value of `expression`, whose variables are fixed from now on. */
export function valueFor(expression: Expression, drawing: Drawing): unknown {
  for (const variable of variablesIn(expression)) drawing.loose.delete(variable);
  return evaluated(expression, drawing);
}

/** The value of `expression` so far. The compiler's own evaluation runs no bijection. */
export function evaluated(expression: Expression, drawing: Drawing): unknown {
  const { values, subject } = drawing;
  const value = evaluate(expression, values, subject.externs);
  return value === UNDECIDED
    ? evaluate(withConversionsDone(expression, drawing), values, subject.externs)
    : value;
}

function withConversionsDone(expression: Expression, drawing: Drawing): Expression {
  if (expression.kind === "convert") {
    const operand = evaluated(expression.operand, drawing);
    const value = operand === UNDECIDED ? operand : convert(expression.via, operand, drawing);
    return { ...expression, kind: "constant", value: (value === FAIL ? undefined : value) as never };
  }
  const operands: readonly unknown[] = operandsOf(expression);
  const done = (part: unknown): unknown =>
    Array.isArray(part)
      ? part.map(done)
      : operands.includes(part)
        ? withConversionsDone(part as Expression, drawing)
        : part;
  return Object.fromEntries(Object.entries(expression).map(([key, part]) => [key, done(part)])) as never;
}

/** A dead end gives its fuel back, so that the next attempt is as free, and counts as waste instead. */
export function retrying(drawing: Drawing, times: number, attempt: () => unknown): unknown {
  const { fuel, waste } = drawing;
  for (let round = 1; round <= times && !isHopeless(drawing); round++) {
    const value = attempt();
    if (value !== FAIL) return value;
    drawing.waste += DEAD_END + fuel - drawing.fuel;
    drawing.fuel = fuel;
    if (drawing.waste - waste > MOST_WASTE / 3) break;
  }
  return FAIL;
}

/** Whether a list that may end here goes on. */
export function goesOn(drawing: Drawing, percent: number): boolean {
  return !isSparing(drawing) && drawing.dice.chance(percent);
}
