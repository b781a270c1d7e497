import { categoryOf, type Shapes, typeAt } from "../../analyse/shapes.ts";
import { findUses, seesSurplus, type Use } from "../../analyse/uses-of-values.ts";
import type { Type } from "../../core/types.ts";
import type { Variable } from "../../core/values.ts";
import { all, any, as, not, typed } from "../code.ts";
import type { Unit } from "../unit.ts";
import { expectThat, type Writing } from "./context.ts";
import { withRealType } from "./scope.ts";
import { shapeConstant } from "./shape-data.ts";
import { describeTypes, oneOf, shapeTest, tested } from "./shapes.ts";
import { fieldOf, forgotten, type Given, held, isPresent } from "./values.ts";

const usesOfVariables = ({ nodes, program }: Unit): ((variable: Variable) => Use[]) =>
  findUses(nodes, program.facts, program.shapes);

/** A quick test that `value` has no field `name` but one that is written, as far as literal fields tell. */
function hasNoSurplus(shapes: Shapes, type: Type, name: string, value: Given): string {
  const records = shapes.atomsOf(type).filter((atom) => atom.kind === "record");
  const without = records.filter(({ fields }) => !fields.some((field) => field.name === name));
  const isNamed = records.map((record) => {
    const tellsAll = record.fields.find((field) =>
      without.every((other) => shapes.discriminants(record, other).includes(field)),
    );
    return tellsAll ? oneOf(fieldOf(value, tellsAll.name), shapes.literalsOf(tellsAll.type) ?? []) : "false";
  });
  return any([not(isPresent(fieldOf(value, name))), ...isNamed]);
}

/** The code of `value`, which has passed the test for `type`, as expressions must see it. */
function seenAs(variable: Variable, type: Type, value: Given, { unit, body }: Writing): string {
  const { shapes } = unit.program;
  const atoms = shapes.atomsOf(type);
  const uses = unit.once(usesOfVariables)(variable);
  const unsafe = uses.filter((use) => seesSurplus(shapes, type, use));
  const spelled = unit.type(type, variable.name);
  const isPrimitive = atoms.every((atom) =>
    /^(string|number|bigint|boolean|null|undefined|Uint8Array)$/.test(categoryOf(atom)),
  );
  // Narrowing has given a primitive its type, unless that is a brand or a list of numbers.
  const isNarrowed = isPrimitive && value.atoms && !value.constant && shapes.isAsTested(type);
  if (isNarrowed || spelled === "unknown") return held(body, value, variable.name).code;
  if (value.constant && shapes.literalsOf(type)?.length === 1)
    return body.constant(variable.name, value.code, spelled);
  const built = value.constant || value.items || value.fields ? forgotten(body, value, variable.name) : value;
  const trusted = as(built.code, spelled);
  if (unsafe.length === 0) return body.constant(`${variable.name} as read`, trusted);
  const isWhole = unsafe.some(({ steps }) => steps.length === 0);
  const shape = shapeConstant(
    unit,
    type,
    isWhole ? undefined : (name) => unsafe.some(({ steps }) => steps[0] === name),
  );
  const copied = `rt.asRead${typed(`<${spelled}>`)}(w, ${built.code}, ${shape})`;
  const isClean = all([
    ...new Set(
      unsafe.map(({ steps: [step, ...steps], by }) =>
        built.is === "object" &&
        typeof step === "string" &&
        !seesSurplus(shapes, typeAt(atoms, step), { steps, by })
          ? hasNoSurplus(shapes, type, step, built)
          : "false",
      ),
    ),
  ]);
  return body.constant(
    `${variable.name} as read`,
    isClean === "false" ? copied : `${isClean} ? ${trusted} : ${copied}`,
  );
}

/**
 * Tests the kind of a value that expressions name. They get `seen`, which has its real type, and no
 * property that a reader would not see. What is written is `value`.
 */
export function asRead(
  variable: Variable,
  type: Type,
  given: Given,
  context: Writing,
): { seen: string; value: Given } {
  const { shapes } = context.unit.program;
  const named = held(context.body, given, variable.name);
  const test = shapeTest(shapes, type, [], named);
  const unsure = test === "false" ? forgotten(context.body, named, variable.name) : named;
  expectThat(context, shapeTest(shapes, type, [], unsure), unsure, describeTypes(shapes, [type]));
  const value = tested(shapes, type, unsure);
  return { seen: withRealType(context.body, seenAs(variable, type, value, context)), value };
}
