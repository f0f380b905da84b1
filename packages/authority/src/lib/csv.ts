/** A spreadsheet runs a cell that starts with one of these as a formula, even a quoted one. */
const FORMULA_START = /^\s*[=+\-@＝＋－＠]/

function toCell(value: string | number | null): string {
  const text = String(value ?? '')
  // Where the list separator is a semicolon, a spreadsheet starts a new cell after each one.
  const inert = text
    .split(';')
    .map((part) => (FORMULA_START.test(part.replace(/^"+/, '')) ? `'${part}` : part))
    .join(';')
  return /[",;\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert
}

/** One line of RFC 4180, in which no cell can act as a formula. */
export function csvLine(cells: readonly (string | number | null)[]): string {
  return `${cells.map(toCell).join(',')}\r\n`
}
