export interface PluginOptions {
  /** Whether to keep `NAME.d.fmt.ts` beside each grammar, for editors and `tsc`. Default: true. */
  readonly declarations?: boolean;
  /** What the codec objects do without, as for `fmtc build --without`. */
  readonly without?: readonly ("update" | "streams")[];
}
