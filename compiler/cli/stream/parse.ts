import { type ItemStream, ParseError } from "../../../runtime/index.ts";
import { surroundingsOf } from "../../../runtime/stream/explain.ts";
import { hasBatches, partAt, withPart } from "../../../runtime/stream/list-value.ts";
import { Problem } from "../../node/problem.ts";
import { bytesExcerpt, textExcerpt } from "../excerpt.ts";
import { writeJson } from "../io.ts";
import { jsonChunks } from "../json.ts";
import type { OpenRule } from "../open-rule.ts";
import { type StreamedInput, streamInput } from "./input.ts";
import { ITEMS, type StreamedRule, type StreamOptions, streamedRule } from "./options.ts";

const CHUNK_LENGTH = 1 << 16;

async function* jsonLines(
  { codec, paths, hasHeader }: StreamedRule,
  { chunks, progress }: StreamedInput,
  options: StreamOptions,
): AsyncGenerator<string> {
  const value = await codec.parseStream(chunks, options);
  const path = paths.find((each) => hasBatches(partAt(value, each))) ?? [];
  const items = partAt(value, path) as ItemStream<unknown>;
  if (hasHeader)
    yield* jsonChunks(withPart(value, path, { [ITEMS]: items.count ?? null }), { indent: false });
  for await (const batch of items.batches()) {
    let text = "";
    for (const item of batch) {
      progress.items++;
      for (const part of jsonChunks(item, { indent: false })) {
        text += part;
        if (text.length < CHUNK_LENGTH) continue;
        yield text;
        text = "";
      }
    }
    yield text;
  }
}

function located(error: ParseError, name: string): Problem {
  const { data, pos = 0 } = surroundingsOf(error) ?? {};
  const excerpt =
    typeof data === "string"
      ? textExcerpt(data, pos, error.line)
      : data && bytesExcerpt(data, pos, error.offset - pos);
  return new Problem(`${name}: ${error.message}`, excerpt);
}

export async function parseStreamed(
  rule: OpenRule,
  file: string | undefined,
  options: StreamOptions,
): Promise<void> {
  const streamed = streamedRule(rule);
  const input = streamInput(file);
  try {
    await writeJson(
      options.output,
      input.progress.around(jsonLines(streamed, input, options), options.output),
    );
  } catch (error) {
    throw error instanceof ParseError ? located(error, input.name) : error;
  } finally {
    input.close();
  }
}
