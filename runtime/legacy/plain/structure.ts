import { type Path, show } from "../../errors.ts";
import { FAIL, nested, type Read, recall } from "../../read/reader.ts";
import { hasAnyKey } from "../../values.ts";
import { succeed } from "./primitives.ts";
import type { Reader } from "./trace.ts";
import {
  type Computed,
  compute,
  expect,
  object,
  overrule,
  type Plain,
  readPart,
  type Scope,
  startTrace,
} from "./trace.ts";

/** An item of a block: its codec, its variable, and where its value stands in the block's. */
export type PlainItem = Plain | readonly [node: Plain, variable: string, path?: Computed<Path>];

/** A variable `x` also leaves its place in `$input` in the scope, as `x$start` and `x$end`. */
export function block(items: readonly PlainItem[], result?: Computed): Plain {
  return (r: Reader, start, outer) => {
    const s: Scope = { $: outer, $input: r.input, $start: r.start };
    let pos = start;
    for (const item of items) {
      const [node, variable, path] = typeof item === "function" ? [item] : item;
      const value = readPart(r, pos, s, node, compute(path, s));
      if (value === FAIL) return FAIL;
      if (variable) {
        s[variable] = value;
        s[`${variable}$start`] = pos;
        s[`${variable}$end`] = r.pos;
      }
      pos = r.pos;
    }
    return succeed(r, pos, compute(result, s));
  };
}

export function choice(...alternatives: Plain[]): Plain {
  return (r, pos, s) => {
    for (const alternative of alternatives) {
      const value = alternative(r, pos, s);
      if (value !== FAIL) {
        overrule(r, r.pos);
        return value;
      }
    }
    return alternatives.length > 0 ? FAIL : object(r, pos, pos, "nothing is accepted here");
  };
}

/** An alternative that names no key, and the keys of those before it. */
export interface Fallback {
  readonly index: number;
  readonly keys: readonly string[];
}

/** Whether the alternative `index` is a fallback that a key rules out. `found` is that of `r` before the choice. */
export function isRuledOut(
  r: Reader,
  found: number,
  index: number,
  fallbacks: readonly Fallback[] = [],
): boolean {
  return fallbacks.some(
    (fallback) => fallback.index === index && (r.found !== found || hasAnyKey(r.input, fallback.keys)),
  );
}

/** A choice in a table, where a key that is present but wrong is not passed over. */
export function tableChoice(alternatives: readonly Plain[], fallbacks: readonly Fallback[]): Plain {
  return (r, pos, s) => {
    const { found } = r;
    const guarded = alternatives.map(
      (alternative, index): Plain =>
        (...args) =>
          isRuledOut(r, found, index, fallbacks) ? FAIL : alternative(...args),
    );
    return choice(...guarded)(r, pos, s);
  };
}

export function match(
  label: string,
  subject: Computed,
  arms: readonly (readonly [fits: (value: unknown) => boolean, body: Plain])[],
): Plain {
  return (r, pos, s) => {
    const value = compute(subject, s);
    const arm = arms.find(([fits]) => fits(value));
    return arm ? arm[1](r, pos, s) : object(r, pos, pos, `no case for ${label} ${show(value)}`);
  };
}

export function check(condition: Computed<boolean>, message: string): Plain {
  return (r, pos, s) => (compute(condition, s) ? succeed(r, pos) : object(r, pos, pos, message));
}

/** Reads `body` and drops its value. */
export function ignore(body: Plain): Plain {
  return (r, pos, s) => (body(r, pos, s) === FAIL ? FAIL : undefined);
}

/** Reads `body` without a word in errors: white space that may be absent is never what was missing. */
export function quietly(body: Plain): Plain {
  return (r, pos, s) => {
    const { trace } = r;
    startTrace(r);
    const value = body(r, pos, s);
    r.trace = trace;
    return value;
  };
}

export function ahead(body: Plain): Plain {
  return (r, pos, s) => (body(r, pos, s) === FAIL ? FAIL : succeed(r, pos));
}

/** Where `body` matches, `message` is what is wrong with the input. */
export function mistake(body: Plain, message: string): Plain {
  return (r, pos, s) => (quietly(body)(r, pos, s) === FAIL ? FAIL : object(r, pos, r.pos, message));
}

export function not(label: string, body: Plain): Plain {
  return (r, pos, s) => (quietly(body)(r, pos, s) === FAIL ? succeed(r, pos) : expect(r, pos, label, false));
}

/** A named rule, built when it is first used. */
export function rule(build: () => Plain): Plain {
  let body: Plain | undefined;
  return (r, pos, s) => {
    body ??= build();
    return body(r, pos, s);
  };
}

/** A rule with parameters, which `args` gives by name. */
export function call(callee: Plain, args: (s: Scope) => object): Plain {
  return (r, pos, s) => callee(r, pos, args(s) as Scope);
}

/** A call that goes one level deeper. With `once`, `callee` needs no scope and can be remembered. */
export function deeper(callee: Plain, once: boolean): Plain {
  return (r, pos, s) =>
    nested(r, once ? (callee as unknown as Read) : (inner, start) => callee(inner, start, s), pos, once);
}

/** A call that several alternatives make at one position. */
export function shared(callee: Plain): Plain {
  return (r, pos) => recall(r, callee as unknown as Read, pos);
}
