import { cycles } from "../core/graph.ts";
import { callsIn, childrenOf, namesIn, type Syntax } from "../syntax/tree.ts";
import { type Definition, globalNamed, isRule, type RuleDefinition } from "./modules.ts";
import type { Names } from "./names.ts";

/**
 * The rules with parameters that cannot be expanded in place, since they reach themselves. Each has
 * the indexes of its varying parameters: those that get a new value on the way, as in `f(n + 1)`.
 */
export type Recursion = ReadonlyMap<Definition, ReadonlySet<number>>;

export function findRecursion({ uses }: Names): Recursion {
  const hasParameters = (each: Definition): each is RuleDefinition =>
    isRule(each) && each.declaration.parameters.length > 0;
  const rules = [...uses.keys()].filter((user) => "id" in user).filter(hasParameters);
  const recursion = new Map<Definition, Set<number>>();
  for (const group of cycles(rules, (rule) => [...(uses.get(rule) ?? [])].filter(hasParameters))) {
    for (const rule of group) recursion.set(rule, new Set());
    for (let changed = true; changed; ) {
      changed = false;
      for (const caller of group) {
        for (const { callee, args } of callsIn(caller.declaration.body)) {
          const target = callee.kind === "name" ? globalNamed(caller.module, callee.name) : undefined;
          const varying = target && group.some((rule) => rule === target) ? recursion.get(target) : undefined;
          for (const [index, arg] of args.entries()) {
            if (!varying || varying.has(index) || !varies(arg, caller, recursion)) continue;
            varying.add(index);
            changed = true;
          }
        }
      }
    }
  }
  return recursion;
}

function varies(arg: Syntax, caller: RuleDefinition, recursion: Recursion): boolean {
  const indexOf = (name: string) => caller.declaration.parameters.findIndex(({ text }) => text === name);
  if (arg.kind === "name" && indexOf(arg.name) >= 0)
    return recursion.get(caller)?.has(indexOf(arg.name)) ?? false;
  return [...namesIn(arg)].some(
    (name) =>
      indexOf(name) >= 0 || !globalNamed(caller.module, name) || hasItem(caller.declaration.body, name),
  );
}

function hasItem(syntax: Syntax, name: string): boolean {
  if (syntax.kind === "braces" && syntax.items.some((item) => item.name?.text === name)) return true;
  return childrenOf(syntax).some((child) => hasItem(child, name));
}
