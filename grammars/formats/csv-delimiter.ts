/** In the order that settles a tie: the rarer a mark is in prose, the likelier it is meant as a delimiter. */
const marks = ["\t", ";", "|", ","];

/** The pieces of text on a line, and the marks between them. */
type Line = readonly string[];

/** Whether the commas could all belong to cells that another mark separates: `1,50;tea` or `Lee, Ann;3`. */
function hasIdleCommas(line: Line): boolean {
  const isIdle = (index: number): boolean => {
    const [before = "", after = ""] = [line[index - 1], line[index + 1]];
    return after.startsWith(" ") || (/\d/.test(before.slice(-1)) && /^\d/.test(after));
  };
  return (
    line.some((piece) => piece !== "," && marks.includes(piece)) &&
    line.every((piece, index) => piece !== "," || isIdle(index))
  );
}

/** Whether `mark` leaves a cell that other marks cut into numbers and words, which no list is: `1,Heat,Crime|War`. */
function leavesMixedCell(mark: string, line: Line): boolean {
  const kinds = new Set<boolean>();
  for (const piece of line) {
    if (piece === mark) kinds.clear();
    else if (!marks.includes(piece)) kinds.add(/^\s*[+-]?[\d.]+\s*$/.test(piece));
    if (kinds.size > 1) return true;
  }
  return false;
}

/** Whether `mark` stands only in one cell, the third or a later one, of those that another mark separates. */
function isInsideLateCell(mark: string, line: Line): boolean {
  const found = line.filter((piece) => marks.includes(piece));
  const first = found.indexOf(mark);
  return first >= 2 && found.slice(first, found.lastIndexOf(mark)).every((other) => other === mark);
}

/** The evidence for `mark`, weightiest first, or nothing where it is too rare to be the delimiter. */
function evidenceFor(mark: string, lines: readonly Line[]): number[] | undefined {
  const counts = lines.map((line) => line.filter((piece) => piece === mark).length);
  const present = counts.filter((count) => count > 0);
  // Titles and notes above the table may fill most of the sample.
  const reachesTheEnd = counts.slice(-3).every((count) => count > 0);
  if (present.length === 0 || (2 * present.length < lines.length && !reachesTheEnd)) return undefined;
  const linesWith = (count: number): number => present.filter((other) => other === count).length;
  const usual = present.reduce((best, count) => (linesWith(count) > linesWith(best) ? count : best));
  let support = 0;
  for (const [index, line] of lines.entries()) {
    const weight = mark === "," && hasIdleCommas(line) ? 0.5 : 1;
    if (counts[index]) support += counts[index] === usual ? 2 * weight : weight;
  }
  // Cells often hold lists with bars or semicolons, and next to never a tab.
  const against = (isOdd: typeof leavesMixedCell): number =>
    mark === "\t" ? 1 : -lines.filter((line) => isOdd(mark, line)).length;
  const isRegular = linesWith(usual) === lines.length;
  return [Number(isRegular), support, against(leavesMixedCell), against(isInsideLateCell), usual];
}

function outweighs(evidence: readonly number[], other: readonly number[]): boolean {
  const index = evidence.findIndex((weight, index) => weight !== other[index]);
  return (evidence[index] ?? 0) > (other[index] ?? 0);
}

/** The mark that cuts the most lines into the same number of cells. A single column counts as commas. */
export function likeliestDelimiter(sample: readonly Line[]): string {
  const lines = sample.filter((line) => line.length > 0);
  let best = { mark: ",", evidence: [0, 0] };
  for (const mark of marks) {
    const evidence = evidenceFor(mark, lines);
    if (evidence && outweighs(evidence, best.evidence)) best = { mark, evidence };
  }
  return best.mark;
}
