import { binaryCodecs } from "./binary.ts";
import type { CodecBuiltin } from "./builtin.ts";
import { characterCodecs } from "./characters.ts";
import { choiceCodecs } from "./choices.ts";
import { repetitionCodecs } from "./repetitions.ts";
import { spaceCodecs } from "./spaces.ts";
import { structureCodecs } from "./structures.ts";

let codecs: ReadonlyMap<string, CodecBuiltin> | undefined;

/** Built on first use, since the built-ins and the lowering that calls them import each other. */
export function codecBuiltin(name: string): CodecBuiltin | undefined {
  codecs ??= new Map(
    [characterCodecs, choiceCodecs, repetitionCodecs, structureCodecs, spaceCodecs, binaryCodecs].flatMap(
      (group) => Object.entries(group()),
    ),
  );
  return codecs.get(name);
}
