import type { LayoutOptions, ParseOptions } from "../options.ts";

export interface UpdateOptions extends ParseOptions, LayoutOptions {
  /**
   * Throws a `FormatError` where the edit cannot be made in the original, instead of writing the file, or a
   * part of it that may hold comments, as `format` does. Default: false.
   */
  strict?: boolean | undefined;
}
