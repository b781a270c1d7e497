interface Chunk {
  type: string;
  data?: unknown;
}

export function hasChunk(chunks: Chunk[], type: string): boolean {
  return chunks.some((chunk) => chunk.type === type);
}

/** The size of the first `data` chunk. */
export function samplesSize(chunks: Chunk[]): number {
  const data = chunks.find((chunk) => chunk.type === "data")?.data;
  return ArrayBuffer.isView(data) ? data.byteLength : 0;
}
