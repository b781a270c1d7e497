/** For tuning: no build, only the contenders that a goal names, and processor time, which a busy machine disturbs less. */
export const QUICK = process.argv.includes("--quick");

/** Each contender runs in slices of this length, so that it pays for its own garbage. */
const SLICE_MS = QUICK ? 60 : 100;

function now() {
  if (!QUICK) return performance.now();
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export type Table = [header: string[], ...rows: string[][]];

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** A string may be a rope, whose joining is part of the work. */
function consume(result) {
  if (typeof result === "string") result.charCodeAt(result.length >> 1);
}

function slice(run: () => unknown) {
  const start = now();
  let calls = 0;
  do {
    consume(run());
    calls++;
  } while (now() - start < SLICE_MS);
  return (now() - start) / calls;
}

/** The median time of one call of each contender, in milliseconds, from interleaved slices. */
export function race(
  contenders: Record<string, () => unknown>,
  rounds = 7,
  warmUps = 2,
): Record<string, number> {
  const entries = Object.entries(contenders).map(([name, run]) => ({ name, run, times: [] as number[] }));
  for (let round = -warmUps; round < rounds; round++) {
    // The order turns, so that nobody always inherits the same neighbour's heap.
    for (const index of entries.keys()) {
      const entry = entries[(index + round + warmUps) % entries.length];
      const time = slice(entry.run);
      if (round >= 0) entry.times.push(time);
    }
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(times)]));
}

/** A seeded source of numbers from 0 up to 1. */
export function seeded(seed: number) {
  let state = seed;
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const int = (below: number) => Math.floor(next() * below);
  const word = (least = 3, most = 10) =>
    String.fromCharCode(...Array.from({ length: least + int(most - least + 1) }, () => 97 + int(26)));
  const words = (count: number) =>
    Array.from({ length: count }, () => word())
      .join(" ")
      .normalize();
  return { next, int, word, words };
}
