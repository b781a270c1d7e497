/** East Asian characters and emoji, which take two cells of a terminal. */
const wide =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{20000}-\u{3fffd}]|\p{Emoji_Presentation}/u;

/** How many cells of a terminal `text` takes. */
export function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : [...text].map(blankFor).join("").length;
}

/** As much white space as a character takes. */
export function blankFor(character: string): string {
  if (character === "\t") return character;
  if (/[\p{Mn}\p{Me}\u200b-\u200d\ufeff]/u.test(character)) return "";
  return wide.test(character) ? "  " : " ";
}

/** Keeps a file's contents from steering the terminal. Each character stays one character. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|\p{Bidi_Control}/gu, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : "\uFFFD";
  });
}
