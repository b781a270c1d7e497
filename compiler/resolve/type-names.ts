import { cycles, reachable } from "../core/graph.ts";
import type { NamedType, Type } from "../core/types.ts";
import { capitalise } from "../diagnostics/wording.ts";
import { forgetTypeKeys, NEVER, type TypeTable, typeKey } from "../types/table.ts";
import { childTypes } from "../types/text.ts";
import { unionOf } from "../types/union.ts";
import type { Instance } from "./lowering.ts";
import type { LoweredProgram } from "./program.ts";

/**
 * Gives the types of rules their TypeScript names, in every node too. The table is spent afterwards.
 * Returns the types by name, and the name for each instance's key.
 */
export function nameTypes({ cx, entries, instances }: LoweredProgram): {
  types: Map<string, NamedType>;
  nameOf: Map<string, string>;
} {
  const { table } = cx;

  const owners = new Map<string, Instance | undefined>(instances.map((instance) => [instance.key, instance]));
  for (const [key, owner] of cx.chainTypes) owners.set(key, owner);
  const roots = instances.flatMap(({ key, findings }) => [key, ...findings.chains]);
  const keys = reachable(roots, (key) => namesIn(table.lookup(key)));
  const definitions = new Map([...keys].map((key) => [key, table.lookup(key)]));

  // A rule whose value is a chain's gives that chain its name.
  const merged = new Map<string, string>();
  for (const { key } of instances) {
    const type = definitions.get(key);
    if (type?.kind !== "named" || !type.name.startsWith(`${key}#`)) continue;
    merged.set(type.name, key);
    definitions.set(key, table.lookup(type.name));
    definitions.delete(type.name);
    table.reference(type.name).name = key;
  }
  forgetTypeKeys();
  breakAliasCycles(table, definitions);

  // Those that users see get the plain names, also where a rule has another type over another carrier.
  const exported = [...entries.values()].filter(({ definition }) => definition.declaration.exported);
  const exportedKeys = exported.map(({ key }) => key);
  const visible = reachable(exportedKeys, (key) => namesIn(definitions.get(key) ?? NEVER));
  const entryKeys = [...entries.values()].map(({ key }) => key);
  const groups = groupEqual(
    definitions,
    (key) => `${owners.get(key)?.definition.id}${cx.chainTypes.has(key)}`,
  );
  const groupNames = new Map<string, string>();
  const nameOf = new Map<string, string>();
  const taken = new Set<string>();
  for (const key of new Set([
    ...exportedKeys,
    ...[...visible].filter((key) => definitions.has(key)),
    ...entryKeys,
    ...definitions.keys(),
  ])) {
    const group = groups.get(key) ?? key;
    const stem =
      capitalise(owners.get(key)?.definition.name.text ?? "") + (cx.chainTypes.has(key) ? "Chain" : "");
    let name = groupNames.get(group) ?? (stem || "Value");
    for (let suffix = 2; !groupNames.has(group) && taken.has(name); suffix++)
      name = `${stem || "Value"}${suffix}`;
    taken.add(name);
    groupNames.set(group, name);
    nameOf.set(key, name);
  }

  const types = new Map<string, NamedType>();
  for (const [key, type] of definitions) {
    const name = nameOf.get(key) ?? key;
    const doc = cx.chainTypes.has(key) ? undefined : owners.get(key)?.definition.declaration.doc;
    if (!types.has(name)) types.set(name, { type, ...(doc !== undefined && { doc }) });
  }
  for (const key of keys) table.reference(key).name = nameOf.get(merged.get(key) ?? key) ?? key;
  forgetTypeKeys();
  return { types, nameOf };
}

function namesIn(type: Type): string[] {
  return type.kind === "named" ? [type.name] : childTypes(type).flatMap(namesIn);
}

/** TypeScript refuses `type A = number | A`, so the members of such a cycle are written out. */
function breakAliasCycles(table: TypeTable, definitions: Map<string, Type>): void {
  const bareNames = (type: Type): string[] => {
    if (type.kind === "named") return [type.name];
    return type.kind === "union" || type.kind === "brand" ? childTypes(type).flatMap(bareNames) : [];
  };
  const typeOf = (key: string) => definitions.get(key) ?? NEVER;
  for (const cycle of cycles(definitions.keys(), (key) => bareNames(typeOf(key)))) {
    const inCycle = new Set(cycle);
    const outside = (type: Type): Type[] => {
      if (type.kind === "union") return type.members.flatMap(outside);
      if (!bareNames(type).some((name) => inCycle.has(name))) return [type];
      // A brand inside the cycle cannot be kept for all of its members, so the type is wider without it.
      return type.kind === "brand" ? outside(type.base) : [];
    };
    const union = unionOf(
      table,
      cycle.toReversed().flatMap((key) => outside(typeOf(key))),
    );
    const [first = ""] = cycle.toReversed();
    // Each has the same values. In a long cycle only the first spells them, to keep the output linear.
    for (const key of cycle)
      definitions.set(key, key === first || cycle.length <= 4 ? union : table.reference(first));
  }
}

/** Puts the types of one rule, as over text and over bytes, in one group where they are the same. */
function groupEqual(
  definitions: ReadonlyMap<string, Type>,
  ruleOf: (key: string) => string,
): Map<string, string> {
  let groups = new Map([...definitions.keys()].map((key) => [key, ruleOf(key)]));
  for (let count = new Set(groups.values()).size; count < groups.size; ) {
    const ids = new Map<string, string>();
    const before = groups;
    groups = new Map();
    for (const [key, type] of definitions) {
      const shape = `${before.get(key)} ${typeKey(type, (name) => before.get(name) ?? name)}`;
      ids.set(shape, ids.get(shape) ?? String(ids.size));
      groups.set(key, ids.get(shape) ?? key);
    }
    if (ids.size === count) break;
    count = ids.size;
  }
  return groups;
}
