/** Whether a spreadsheet might run `cell`, once apostrophes and spaces are taken from its start. */
export const isFormula = (cell: string): boolean => /^[' ]*[=+\-@\t\r\n＝＋－＠]/.test(cell);

/** Whether `cell` does not end with a space, a tab or a no-break space. */
export function isTight(cell: string): boolean {
  const last = cell.length > 0 ? cell.charCodeAt(cell.length - 1) : 0;
  return last !== 0x20 && last !== 0x09 && last !== 0xa0;
}
