// What the types of some specs do with their streams, as far as that is known without an input.
import { cycles, reachable } from "../core/graph.ts";
import { headOf, integerOf, pathOf, pathsIn, type Use } from "./expression.ts";
import { type Primitive, primitiveIn, primitiveOf, specsAround, structOf, structsUsedBy } from "./lookup.ts";
import {
  type Attribute,
  attributesOf,
  type Endian,
  expressionsOf,
  inherited,
  type Spec,
  type Struct,
  structsIn,
  usesIn,
} from "./spec.ts";

/** Whether the type of an attribute gets a stream of its own. */
export const opensStream = ({ size, sizeEos, terminator }: Attribute): boolean =>
  !!size || sizeEos || !!terminator;

/** An instance of a type that only computes, from its parameters. */
export function readsNothing(attribute: Attribute): boolean {
  const structs = structsUsedBy(attribute);
  const onlyComputes = (struct: Struct): boolean => attributesOf(struct).every(({ value }) => value);
  return (
    !attribute.pos &&
    !opensStream(attribute) &&
    structs.length > 0 &&
    structs.length === usesIn(attribute).length &&
    structs.every(onlyComputes)
  );
}

export const isElsewhere = (attribute: Attribute): boolean =>
  attribute.isInstance && !attribute.value && !readsNothing(attribute);

/** The bits that a type always takes, if that is one number. */
export function bitSizeOfUse(from: Struct, use: Use, seen: readonly Struct[] = []): number | undefined {
  const primitive = primitiveOf(use);
  if (primitive) return "size" in primitive ? primitive.size * (primitive.kind === "b" ? 1 : 8) : undefined;
  const struct = structOf(from, use);
  return struct && bitSizeOfStruct(struct, seen);
}

export function bitSizeOfStruct(struct: Struct, seen: readonly Struct[] = []): number | undefined {
  if (seen.includes(struct)) return undefined;
  let total = 0;
  for (const attribute of struct.seq) {
    if (primitiveIn(attribute)?.kind !== "b") total = Math.ceil(total / 8) * 8;
    total += bitSizeOf(attribute, [...seen, struct]) ?? Number.NaN;
  }
  return Number.isNaN(total) ? undefined : total;
}

export function bitSizeOf(attribute: Attribute, seen: readonly Struct[] = []): number | undefined {
  const { owner, contents, size, repeat, condition } = attribute;
  const sizes = new Set(usesIn(attribute).map((use) => bitSizeOfUse(owner, use, seen)));
  const [ofType] = sizes.size === 1 && !opensStream(attribute) ? sizes : [];
  const one = contents ? 8 * contents.length : size ? 8 * Number(integerOf(size)) : Number(ofType);
  const count = !repeat ? 1 : repeat.kind === "expr" ? Number(integerOf(repeat.count)) : Number.NaN;
  return condition || Number.isNaN(one * count) ? undefined : one * count;
}

/** The types that read from the same stream as `struct`, itself among them. */
const inSameStream = (struct: Struct): Struct[] => [
  ...reachable([struct], (each) =>
    attributesOf(each).flatMap((attribute) =>
      opensStream(attribute) || attribute.io ? [] : structsUsedBy(attribute),
    ),
  ),
];

const namesOwnStream = (attribute: Attribute): boolean =>
  expressionsOf(attribute).some(([, expression]) =>
    pathsIn(expression).some((path) => headOf(path) === "_io"),
  );

/** Whether a type cares where its stream starts. */
export const usesOffsets = (struct: Struct): boolean =>
  inSameStream(struct).some((each) =>
    attributesOf(each).some((attribute) => isElsewhere(attribute) || namesOwnStream(attribute)),
  );

const takesRest = ({ sizeEos, repeat }: Attribute): boolean => sizeEos || repeat?.kind === "eos";

/** Whether a type always reads to the end of its stream. */
export function fillsStream(struct: Struct, seen: readonly Struct[] = []): boolean {
  const last = struct.seq.at(-1);
  if (!last || last.condition || seen.includes(struct)) return false;
  const [inner] =
    last.type && "path" in last.type && !opensStream(last) && !last.repeat ? structsUsedBy(last) : [];
  return takesRest(last) || (!!inner && fillsStream(inner, [...seen, struct]));
}

export class Layouts {
  readonly structs: readonly Struct[];
  private readonly users = new Map<Struct, Attribute[]>();
  private readonly loops = new Map<Struct, readonly Struct[]>();

  constructor(spec: Spec) {
    this.structs = specsAround(spec).flatMap(({ root }) => structsIn(root));
    for (const attribute of this.structs.flatMap(attributesOf))
      for (const struct of new Set(structsUsedBy(attribute)))
        this.users.set(struct, [...this.usersOf(struct), attribute]);
    for (const cycle of cycles(this.structs, (struct) => attributesOf(struct).flatMap(structsUsedBy)))
      for (const struct of cycle) this.loops.set(struct, cycle);
  }

  usersOf(struct: Struct): readonly Attribute[] {
    return this.users.get(struct) ?? [];
  }

  /** The types that `_parent` may be. */
  parentsOf(struct: Struct, depth = 0): Struct[] {
    const parents = this.usersOf(struct).flatMap(({ owner, parent }) => {
      if (!parent) return [owner];
      return pathOf(parent) === "_parent" && depth < 8 ? this.parentsOf(owner, depth + 1) : [];
    });
    return [...new Set(parents)];
  }

  /** The type of `attribute`, if wherever `struct` is read, it is as or within the one object of that attribute. */
  enclosing(attribute: Attribute, struct: Struct): Struct | undefined {
    const [inner] =
      attribute.type && "path" in attribute.type && !attribute.repeat ? structsUsedBy(attribute) : [];
    if (!inner || this.usersOf(inner).length > 1 || this.loopOf(inner).length > 0) return undefined;
    const around = reachable([struct], (each) =>
      each === inner ? [] : this.usersOf(each).map(({ owner }) => owner),
    );
    return around.has(inner) && !around.has(struct.spec.root) ? inner : undefined;
  }

  /** The types that lead to each other together with `struct`. */
  loopOf(struct: Struct): readonly Struct[] {
    return this.loops.get(struct) ?? [];
  }

  /** Whether an instance may lead back to itself at the same place. One inside an object's stream cannot. */
  mayLoop(attribute: Attribute): boolean {
    const { io, owner } = attribute;
    const staysInStream = !io || /^(_root\.|(_parent\.)*)_io$/.test(pathOf(io) ?? "");
    return (
      isElsewhere(attribute) &&
      staysInStream &&
      structsUsedBy(attribute).some((struct) => this.loopOf(owner).includes(struct))
    );
  }

  /** The order of the bits, if an attribute is bit fields: `b3`, or a type of such that ends within a byte. */
  bitOrderOf(attribute: Attribute, seen: readonly Struct[] = []): Endian | undefined {
    const primitives = usesIn(attribute).map(primitiveOf);
    const field = primitives.find((each) => each?.kind === "b");
    if (field?.kind === "b") {
      const order = field.endian ?? inherited(attribute.owner, "bitEndian") ?? "be";
      // Among the cases of a switch, an unsigned number is as many bits from the start of a byte.
      const fits = (each: Primitive | undefined): boolean =>
        each?.kind === "b" ||
        (each?.kind === "u" &&
          (each.size === 1 || (each.endian ?? inherited(attribute.owner, "endian")) === order));
      if (primitives.every(fits)) return order;
    }
    const [struct] =
      attribute.type && "path" in attribute.type && !opensStream(attribute) ? structsUsedBy(attribute) : [];
    return struct && this.openBitOrderOf(struct, seen);
  }

  /** The same for a type whose last byte the next item goes on reading. */
  openBitOrderOf(struct: Struct, seen: readonly Struct[] = []): Endian | undefined {
    if (
      seen.includes(struct) ||
      (bitSizeOfStruct(struct) ?? 1) % 8 === 0 ||
      attributesOf(struct).some((each) => isElsewhere(each) || namesOwnStream(each))
    )
      return undefined;
    const orders = new Set(struct.seq.map((attribute) => this.bitOrderOf(attribute, [...seen, struct])));
    const isContinued = this.usersOf(struct).some((user) => {
      const next = user.isInstance ? undefined : user.owner.seq[user.owner.seq.indexOf(user) + 1];
      const startsWithBits =
        !!next &&
        !opensStream(next) &&
        [next, ...structsUsedBy(next).flatMap(({ seq }) => seq.slice(0, 1))].some(
          (each) => primitiveIn(each)?.kind === "b",
        );
      return !opensStream(user) && (!!user.repeat || startsWithBits);
    });
    return isContinued && orders.size === 1 ? [...orders][0] : undefined;
  }

  /** The instances that writing may move: all that point into the spec's whole input, unless something depends on its end. */
  movableIn({ root }: Spec): Attribute[] {
    const pointsIntoRoot = ({ io }: Attribute): boolean => !!io && pathOf(io) === "_root._io";
    const jumps = structsIn(root).flatMap(({ instances }) => instances.filter(pointsIntoRoot));
    const starts = [
      root,
      ...jumps.flatMap((attribute) => (opensStream(attribute) ? [] : structsUsedBy(attribute))),
    ];
    const here = new Set(starts.flatMap(inSameStream));
    const attributes = [...new Set([...[...here].flatMap(attributesOf), ...jumps])].filter(
      (each) => !each.io || pointsIntoRoot(each),
    );
    const needsEnd = (attribute: Attribute, pattern: RegExp): boolean =>
      expressionsOf(attribute).some(([, expression]) =>
        pathsIn(expression).some((path) => pattern.test(path)),
      );
    if (attributes.some((attribute) => takesRest(attribute) || needsEnd(attribute, /^_io\.(size|eof)$/)))
      return [];
    if (
      structsIn(root)
        .flatMap(attributesOf)
        .some((attribute) => needsEnd(attribute, /^_root\._io\.size$/))
    )
      return [];
    const isOnlyHere = (struct: Struct): boolean =>
      this.usersOf(struct).every(
        (user) => user.owner.spec !== struct.spec || (!opensStream(user) && attributes.includes(user)),
      );
    return attributes.filter(
      (attribute) =>
        isElsewhere(attribute) &&
        attribute.owner.spec === root.spec &&
        (pointsIntoRoot(attribute) || isOnlyHere(attribute.owner)),
    );
  }
}
