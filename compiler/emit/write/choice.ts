import { categoryOf, groupsOf, unionOf } from "../../analyse/shapes.ts";
import type { Choice, Node } from "../../core/nodes.ts";
import { freeVariablesOf } from "../../core/traverse.ts";
import { ANY_INTEGER, integerRange } from "../../optimize/integers.ts";
import { all, quote } from "../code.ts";
import { recurs } from "../node-facts.ts";
import { nodeReader } from "../read/functions.ts";
import { NOTHING } from "../values.ts";
import { checkpoint, offerVeto, refuseDropping, refuseShape } from "./alternatives.ts";
import { passing, passOn, refusal, trial, type Writing } from "./context.ts";
import { guardsOf, mayMatchAt } from "./guards.ts";
import { write } from "./node.ts";
import { isWithin, withRange } from "./primitives.ts";
import { describeTypes, discriminantOf, oneOf, shapeTest, tested } from "./shapes.ts";
import { fieldOf, forgotten, type Given, held, isConstant, isKind } from "./values.ts";
import { isPositional } from "./windows.ts";

const typesOf = (nodes: readonly Node[], but?: Node) =>
  nodes.filter((node) => node !== but).map(({ type }) => type);

/** Moves on at once from an alternative whose output, on its own, an earlier one would read. */
function refuseCapture(alternative: Node, start: string, value: Given, context: Writing): void {
  const { unit, body } = context;
  // A table's keys do not stand alone, and nested data would be read here once for each level.
  if (context.carrier === "table" || unit.once(recurs)(alternative)) return;
  for (const guard of guardsOf(unit, alternative)) {
    if (guard.kind !== "unshadowed" || freeVariablesOf(guard.probe).size > 0) continue;
    if (unit.once(recurs)(guard.probe) || unit.once(isPositional)(guard.probe)) continue;
    const captures = `rt.refusesCapture(w, ${start}, pos, ${nodeReader(unit, guard.probe, "read", "probe")}, ${value.code})`;
    body.when(all([mayMatchAt(guard.probe, start, context), captures]), () => passOn(context));
  }
}

/** The message of an alternative that is nothing but a `refuse`. */
function reasonOf(node: Node): string | undefined {
  const [first] = node.kind === "block" ? node.items : [];
  return first?.node.kind === "check" &&
    first.node.condition.kind === "constant" &&
    node.type.kind === "never"
    ? first.node.message
    : undefined;
}

class ChoiceWriter {
  private readonly node: Choice;
  private readonly alternatives: readonly Node[];
  private readonly context: Writing;

  constructor(node: Choice, alternatives: readonly Node[], context: Writing) {
    this.node = node;
    this.alternatives = alternatives;
    this.context = context;
  }

  private test(alternative: Node, value: Given): string {
    return shapeTest(
      this.context.unit.program.shapes,
      alternative.type,
      typesOf(this.alternatives, alternative),
      value,
    );
  }

  private tested(alternative: Node, value: Given): Given {
    return tested(
      this.context.unit.program.shapes,
      alternative.type,
      value,
      typesOf(this.alternatives, alternative),
    );
  }

  /** What all alternatives ask of `given` is tested once, and the field that tells them apart is taken once. */
  private inCommon(given: Given): Given {
    const { context } = this;
    const { shapes } = context.unit.program;
    const types = typesOf(this.alternatives);
    const atoms = shapes.atomsOf(unionOf(types));
    const [is = "any", ...others] = new Set(atoms.map(categoryOf));
    if (others.length > 0 || is === "any" || atoms.every(({ kind }) => kind === "literal"))
      return held(context.body, given, "value");
    const value = {
      ...passing(context, given, "value", (each) => isKind(each, is), describeTypes(shapes, types)),
      is,
    };
    const name = discriminantOf(shapes, types)?.name;
    if (name === undefined || value.fields) return value;
    return {
      ...value,
      parts: new Map(value.parts).set(name, held(context.body, fieldOf(value, name), name)),
    };
  }

  private refuse(value: Given, best?: string): void {
    const { context, alternatives } = this;
    const { shapes } = context.unit.program;
    const reason = this.node.alternatives.map(reasonOf).find((each) => each !== undefined);
    if (reason !== undefined && shapes.literalsOf(this.node.type))
      context.body.when(best ? `!${best}` : "true", () => refusal(context, "protest", quote(reason)));
    const name = discriminantOf(shapes, typesOf(alternatives))?.name;
    const isTold = (alternative: Node): boolean => {
      const values = shapes
        .atomsOf(alternative.type)
        .flatMap(
          (atom) => (atom.kind === "record" && atom.fields.find((field) => field.name === name)?.type) || [],
        );
      const field = fieldOf(value, name as string);
      return (
        this.test(alternative, value).replace(/[()]/g, "") ===
        oneOf(field, shapes.literalsOf(unionOf(values)) ?? []).replace(/[()]/g, "")
      );
    };
    refuseShape(
      typesOf(alternatives),
      value,
      context,
      best,
      name !== undefined && alternatives.every(isTold),
    );
  }

  /** Whether one of `later` takes all the kinds of value that `alternative` does, and so will say what is wrong. */
  private isCovered(alternative: Node, later: readonly Node[]): boolean {
    const { unit } = this.context;
    const { shapes } = unit.program;
    // Brackets take any value, and have nothing to say about one.
    const wider = shapes.atomsOf(unionOf(typesOf(later.filter((other) => !unit.once(recurs)(other)))));
    return shapes
      .atomsOf(alternative.type)
      .every(
        (atom) =>
          /^(number|bigint|string|array|instance|dictionary)$/.test(atom.kind) &&
          wider.some((each) => each.kind === atom.kind && categoryOf(each) === categoryOf(atom)),
      );
  }

  /** Tries alternatives that may take the same value, until one does. */
  private firstThatCan(group: readonly Node[], given: Given): void {
    const { context } = this;
    const { body, unit } = context;
    const { shapes, facts } = unit.program;
    // TypeScript would rule out each member of a union that an earlier alternative is sure to take.
    const isUnion =
      (given.atoms && !given.is) ||
      given.is === "boolean" ||
      given.atoms?.some(({ kind }) => kind === "literal");
    const value = isUnion ? forgotten(body, given, "value") : given;
    const isWhole = body.constant("isWhole", `rt.isWhole(${value.code})`);
    const mark = checkpoint(this.node, context);
    const best = body.variable("best", undefined, "rt.Refusal | undefined");
    let hasReasons = false;
    body.labelled("choice", (exit) => {
      for (const [index, alternative] of group.entries()) {
        const later = group.slice(index + 1).filter((other) => shapes.overlap(other.type, alternative.type));
        const quiet = this.isCovered(alternative, later);
        let own = this.tested(alternative, value);
        const tests = [this.test(alternative, value)];
        const range =
          quiet && own.is === "number" && !own.constant ? integerRange(alternative, facts) : undefined;
        if (range === ANY_INTEGER) tests.push(own.range ? "true" : `Number.isInteger(${own.code})`);
        else if (range) {
          tests.push(own.range ? "true" : isWhole, isWithin(own, range));
          own = withRange(own, range);
        }
        const emit = (): void => {
          const takesAny = shapes.atomsOf(alternative.type).some((atom) => categoryOf(atom) === "any");
          if (!hasReasons && later.length === 0 && !takesAny) {
            // No other alternative has a say in why this one refuses.
            refuseDropping(alternative.type, typesOf(group, alternative), own, context);
            write(alternative, own, context);
            body.add(exit());
            return;
          }
          let records = false;
          const mayFail = body.labelled("alternative", (giveUp) => {
            const leave = (isRecorded: boolean): string => {
              records ||= isRecorded;
              return giveUp();
            };
            const inner = { ...trial(context, leave), quiet };
            refuseDropping(alternative.type, typesOf(group, alternative), own, inner);
            write(alternative, own, inner);
            if (later.length > 0) {
              refuseCapture(alternative, mark.start, own, inner);
              offerVeto(alternative, mark.start, inner);
            }
            body.add(exit());
          });
          if (!mayFail) return;
          hasReasons ||= records;
          if (records) body.assign(best, `rt.${takesAny ? "lastResort" : "deepest"}(w, ${best})`);
          mark.restore(alternative);
        };
        body.branches([[all(tests), emit]]);
      }
      this.refuse(value, hasReasons ? best : undefined);
    });
  }

  write(given: Given): void {
    const { context, alternatives } = this;
    const { shapes } = context.unit.program;
    const value = this.inCommon(given);
    const groups = groupsOf(alternatives, (a, b) => shapes.overlap(a.type, b.type));
    const rivals = groups.filter((group) => group.length > 1).flat();
    context.body.branches([
      ...alternatives
        .filter((each) => !rivals.includes(each))
        .map(
          (each) => [this.test(each, value), () => write(each, this.tested(each, value), context)] as const,
        ),
      ["true", () => (rivals.length > 0 ? this.firstThatCan(rivals, value) : this.refuse(value))],
    ]);
  }
}

export function writeChoice(node: Choice, given: Given, context: Writing): void {
  const { shapes, roundTrip } = context.unit.program;
  const written = roundTrip.writtenAlternatives(node);
  const alternatives = written.filter(({ type }) => shapes.atomsOf(type).length > 0);
  const [only, second] = alternatives;
  const [present, ...others] = alternatives.filter(({ type }) =>
    shapes.atomsOf(type).some((atom) => categoryOf(atom) !== "undefined"),
  );
  if (only && !second && !written.some(reasonOf)) write(only, given, context);
  else if (
    present &&
    others.length === 0 &&
    alternatives.length === 2 &&
    !shapes.admitsUndefined(present.type)
  ) {
    // All that is not absent is for the other alternative to judge.
    const value = held(context.body, given, "value");
    const atoms = value.atoms?.filter((atom) => categoryOf(atom) !== "undefined");
    context.body.branches([
      [
        isConstant(value, undefined),
        () => write((present === only ? second : only) as Node, NOTHING, context),
      ],
      ["true", () => write(present, { ...value, atoms }, context)],
    ]);
  } else new ChoiceWriter(node, alternatives, context).write(given);
}
