import { isTerminal } from "../io.ts";
import { clearStatus, isStatusDue, megabytes, showStatus } from "../status.ts";

/** How far a stream has got. */
export class Progress {
  bytes = 0;
  items = 0;
  readonly #total: number | undefined;

  constructor(total: number | undefined) {
    this.#total = total;
  }

  #draw(): void {
    const total = this.#total;
    const share = total ? ` of ${megabytes(total)} (${Math.floor((100 * this.bytes) / total)}%)` : "";
    const items = `${this.items.toLocaleString("en")} ${this.items === 1 ? "item" : "items"}`;
    showStatus(`${megabytes(this.bytes)}${share}, ${items}`);
  }

  /** `chunks`, with the line drawn between them. Where they go to the terminal too, they are the progress. */
  async *around<Chunk>(chunks: AsyncIterable<Chunk>, output: string | undefined): AsyncGenerator<Chunk> {
    const sharesTerminal = isTerminal(output);
    try {
      for await (const chunk of chunks) {
        if (!sharesTerminal && isStatusDue()) this.#draw();
        yield chunk;
      }
    } finally {
      clearStatus();
    }
  }
}
