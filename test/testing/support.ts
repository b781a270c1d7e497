import { seeded } from "../../compiler/testing/dice.ts";
import { Sampler } from "../../compiler/testing/sampler.ts";

/** Of 100 draws, those that `format` takes. */
export function taken(subject, rule, codec) {
  const [sampler, source] = [new Sampler(subject, rule, codec), seeded(1)];
  return Array.from({ length: 100 }, () => sampler.attempt(source)).filter(Boolean);
}
