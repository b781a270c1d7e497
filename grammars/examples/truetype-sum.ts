/** The sum of the big-endian 32-bit words of `bytes`, which zeros fill up. */
export function sumOf(bytes: Uint8Array): number {
  return bytes.reduce((sum, byte, index) => (sum + (byte << (24 - 8 * (index % 4)))) >>> 0, 0);
}
