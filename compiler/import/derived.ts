// The lengths, counts and offsets that writing can solve, and that are therefore no part of the value.
import { type Expression, headOf, integerOf, pathOf, pathsIn } from "./expression.ts";
import { isElsewhere } from "./layout.ts";
import { primitiveIn, structsUsedBy } from "./lookup.ts";
import { type Attribute, attributeNamed, attributesOf, expressionsOf, type Struct, usesIn } from "./spec.ts";

/** What generating a grammar has found out about the uses of attributes from other types. */
export interface Reach {
  /** The attributes whose expressions take each one from an object. */
  readonly reachedFrom: ReadonlyMap<Attribute, ReadonlySet<Attribute>>;
  /** The attributes of its own type that hand each one down, as `_parent.x` or `_root.x`. */
  readonly handedBy: ReadonlyMap<Attribute, ReadonlySet<Attribute>>;
  /** Those that stay fields, whatever their uses. */
  readonly fixed: ReadonlySet<Attribute>;
  readonly movable: ReadonlySet<Attribute>;
}

const MOST_DEPTH = 16;

/** The paths that an expression needs, with those of the value instances that it names. */
function needsOf(expression: Expression, struct: Struct, depth = 0): string[] {
  return pathsIn(expression).flatMap((path) => {
    if (path.endsWith("._sizeof")) return [];
    const named = attributeNamed(struct, headOf(path));
    if (!named?.value || depth > MOST_DEPTH) return [path];
    return expressionsOf(named).flatMap(([, inner]) => needsOf(inner, struct, depth + 1));
  });
}

function isLinear(expression: Expression, path: string, struct: Struct, depth = 0): boolean {
  const isConstant = (part: Expression): boolean => needsOf(part, struct).length === 0;
  const linear = (part: Expression): boolean => isLinear(part, path, struct, depth + 1);
  if (pathOf(expression) === path) return true;
  const named = expression.kind === "name" ? attributeNamed(struct, expression.name) : undefined;
  if (named?.value) return !named.condition && !named.enum && depth < MOST_DEPTH && linear(named.value);
  if (expression.kind !== "binary") return false;
  const { operator, left, right } = expression;
  if (operator === "<<") return linear(left) && integerOf(right) !== undefined;
  if (!"+-*".includes(operator)) return false;
  return (linear(left) && isConstant(right)) || (isConstant(left) && linear(right));
}

function isPlainInteger(attribute: Attribute): boolean {
  const primitive = primitiveIn(attribute);
  const isInteger =
    !!primitive &&
    "size" in primitive &&
    primitive.kind !== "f" &&
    !(primitive.kind === "b" && primitive.size === 1);
  return (
    isInteger &&
    !(
      attribute.isInstance ||
      attribute.enum ||
      attribute.repeat ||
      attribute.condition ||
      attribute.valid?.eq
    )
  );
}

/** Whether every value of an attribute tells that size, count or offset. */
function measures(attribute: Attribute, key: string, { movable }: Reach): boolean {
  if (key === "count") return !attribute.contents;
  if (key === "pos") return movable.has(attribute);
  const ignoresSize = usesIn(attribute).some((use) => /^[usfb]\d/.test(use.path.join()));
  return key === "size" && !ignoresSize && attribute.padRight === undefined && !attribute.contents;
}

/** `path` is `field`, or `holder.field`. */
function isSolved(path: string, holder: Attribute, reach: Reach): boolean {
  const { owner } = holder;
  const order = attributesOf(owner).filter(({ value }) => !value);
  const uses = order.flatMap((attribute) =>
    expressionsOf(attribute).flatMap(([key, expression]) => {
      if (!needsOf(expression, owner).some((need) => need === path || path.startsWith(`${need}.`))) return [];
      return [
        { attribute, key, solves: measures(attribute, key, reach) && isLinear(expression, path, owner) },
      ];
    }),
  );
  const handed = [...(reach.handedBy.get(holder) ?? [])].map((attribute) => ({
    attribute,
    key: "type",
    solves: false,
  }));
  const solving = uses.filter(({ solves }) => solves);
  const sure = solving.find(
    ({ attribute, key }) =>
      !attribute.isInstance && !attribute.condition && !(key === "size" && attribute.repeat),
  );
  if (solving.length === 0 || (!sure && solving.filter(({ key }) => key === "pos").length > 1)) return false;
  // An instance that the sequence needs is read early, and so before the use that would solve it.
  const isEarly = (attribute: Attribute): boolean =>
    isElsewhere(attribute) &&
    owner.seq.some((item) =>
      expressionsOf(item).some(([, each]) =>
        needsOf(each, owner).some((need) => headOf(need) === attribute.name),
      ),
    );
  return [...uses, ...handed].every(({ attribute, key, solves }) => {
    if (solves || (attribute === holder && key === "valid")) return true;
    if (key === "condition" && solving.some((use) => use.attribute === attribute) && !sure) return true;
    return !!sure && order.indexOf(attribute) > order.indexOf(sure.attribute) && !isEarly(attribute);
  });
}

/** A list whose only use is `size: list[_index]`, in a repetition of the same count. */
function isTableOfSizes(table: Attribute, reach: Reach): boolean {
  const countOf = ({ repeat }: Attribute): string | undefined =>
    repeat?.kind === "expr" ? (pathOf(repeat.count) ?? integerOf(repeat.count)?.toString()) : undefined;
  const [user, other] = attributesOf(table.owner).flatMap((attribute) =>
    expressionsOf(attribute).flatMap(([, each]) =>
      pathsIn(each).some((path) => headOf(path) === table.name) ? [attribute] : [],
    ),
  );
  if (!user || other || user.isInstance || user.condition || reach.handedBy.has(table)) return false;
  return (
    isPlainInteger({ ...table, repeat: undefined }) &&
    countOf(table) !== undefined &&
    countOf(table) === countOf(user) &&
    user.size?.kind === "index" &&
    pathOf(user.size.object) === table.name &&
    pathOf(user.size.index) === "_index" &&
    measures(user, "size", reach)
  );
}

export interface Derived {
  readonly locals: ReadonlySet<Attribute>;
  /** For an attribute that is a record: those of its fields that its own type's other attributes solve. */
  readonly parts: ReadonlyMap<Attribute, readonly Attribute[]>;
}

export function derivedIn(struct: Struct, reach: Reach): Derived {
  const candidates = struct.seq.filter((attribute) => !reach.fixed.has(attribute));
  const locals = candidates.filter(
    (attribute) =>
      !reach.reachedFrom.has(attribute) &&
      (isPlainInteger(attribute)
        ? isSolved(attribute.name, attribute, reach)
        : isTableOfSizes(attribute, reach)),
  );
  const parts = candidates.flatMap((holder) => {
    const [inner] =
      holder.type && "path" in holder.type && !holder.repeat && !holder.condition
        ? structsUsedBy(holder)
        : [];
    const solved = inner?.seq.filter(
      (field) =>
        isPlainInteger(field) &&
        [...(reach.reachedFrom.get(field) ?? [])].every(({ owner }) => owner === struct) &&
        isSolved(`${holder.name}.${field.name}`, holder, reach),
    );
    return solved?.length ? [[holder, solved] as const] : [];
  });
  return { locals: new Set(locals), parts: new Map(parts) };
}

/** Whether writing solves a size from the data, which then need not fit a given room. */
export function isSolvedSize(size: Expression, struct: Struct, derived: Derived): boolean {
  return pathsIn(size).some((path) => {
    const attribute = attributeNamed(struct, headOf(path));
    if (!attribute) return false;
    if (attribute.value) return isSolvedSize(attribute.value, struct, derived);
    const parts = derived.parts.get(attribute) ?? [];
    return derived.locals.has(attribute) || parts.some((part) => path.endsWith(`.${part.name}`));
  });
}
