const DIGITS = new TextEncoder().encode("0123456789abcdef");

export function hexOf(bytes: Uint8Array): string {
  const codes = new Uint8Array(2 * bytes.length);
  for (let at = 0; at < bytes.length; at++) {
    codes[2 * at] = DIGITS[(bytes[at] as number) >> 4] as number;
    codes[2 * at + 1] = DIGITS[(bytes[at] as number) & 15] as number;
  }
  return new TextDecoder().decode(codes);
}

/** Undefined unless `text` is pairs of digits. White space may stand anywhere. */
export function bytesOfHex(text: string): Uint8Array | undefined {
  const digits = text.replace(/\s+/g, "");
  if (digits.length % 2 || /[^\da-f]/i.test(digits)) return undefined;
  const digitAt = (at: number): number => (digits.charCodeAt(at) & 15) + 9 * (digits.charCodeAt(at) >> 6);
  const bytes = new Uint8Array(digits.length / 2);
  for (let at = 0; at < bytes.length; at++) bytes[at] = 16 * digitAt(2 * at) + digitAt(2 * at + 1);
  return bytes;
}
