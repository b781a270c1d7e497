/** Whether a spreadsheet might run `cell`, once apostrophes and spaces are taken from its start. */
export const isFormula = (cell: string): boolean => /^[' ]*[=+\-@\t\r\n＝＋－＠]/.test(cell);
