// What generated modules use for locals, sizes and offsets.

export { completing, giveDefinedPart, givePart, isFirstUse, setPart, zeroed } from "../update/parts.ts";
export { spaceUpdater } from "../update/spaces.ts";
export { guessesOf, settle } from "../write/guesses.ts";
export * from "../write/holes.ts";
export * from "../write/marks.ts";
export {
  type Blank,
  blameSource,
  ofLocal,
  Parts,
  partSoFar,
  type Source as PartSource,
} from "../write/parts.ts";
export { type Grid, onGrid } from "../write/placing.ts";
export { rounded } from "../write/rounded.ts";
export * from "../write/spaces.ts";
export * from "../write/targets.ts";
