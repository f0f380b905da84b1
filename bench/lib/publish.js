// Puts measured figures into the manual and the README.
import { readFileSync, writeFileSync } from 'node:fs'

const MANUAL = new URL('../../docs/performance.md', import.meta.url)
const README = new URL('../../README.md', import.meta.url)

export const toRow = (cells) => `| ${cells.join(' | ')} |`

/** Replaces each table row that starts with the same two cells as one of `rows`, and keeps its number of columns. */
function replaceRows(file, rows) {
  const lines = readFileSync(file, 'utf8').split('\n')
  const replaced = lines.map((line) => {
    const cells = rows.find(([name, against]) => line.startsWith(toRow([name, against])))
    return cells ? toRow(cells.slice(0, line.split('|').length - 2)) : line
  })
  writeFileSync(file, replaced.join('\n'))
}

export function publish(rows) {
  for (const file of [MANUAL, README]) replaceRows(file, rows)
}
