export interface LayoutOptions {
  /** The longest line that a `group` may fill, in code points. Default: 80. */
  width?: number | undefined;
  /** One level of `indented`: a number of spaces, or a string of spaces and tabs. Default: 2. */
  indent?: number | string | undefined;
}

export interface OutputOptions extends LayoutOptions {
  /** For a codec of bytes: where to write them. The result is the view of it that was filled. */
  into?: Uint8Array | undefined;
}
