const ROW = 26
const LEFT = 280
const SCALE = 230

/** An SVG with one bar per case: its ratio, and a tick at its target. */
export function drawChart(results) {
  const height = results.length * ROW + 70
  const x = (ratio) => (LEFT + ratio * SCALE).toFixed(1)
  const rows = results.map(({ name, ratio, target }, index) => {
    const y = 40 + index * ROW
    return [
      `<text x="${LEFT - 10}" y="${y + 14}" text-anchor="end">${name}</text>`,
      `<rect x="${LEFT}" y="${y + 2}" width="${(ratio * SCALE).toFixed(1)}" height="16" rx="2" fill="${ratio <= target ? '#2f7d62' : '#b5482f'}"/>`,
      `<path d="M${x(target)} ${y}v20" stroke="#222" stroke-width="2"/>`,
      `<text x="${LEFT + 5}" y="${y + 14}" fill="#fff" font-size="12">${ratio.toFixed(2)}</text>`,
    ].join('')
  })
  return `<svg xmlns="http://www.w3.org/2000/svg" width="720" height="${height}" font-family="sans-serif" font-size="13" fill="#222" role="img">
<title>Server CPU per request, as a ratio</title>
<rect width="720" height="${height}" fill="#fff"/>
<text x="16" y="22" font-weight="bold">Server CPU per request, ours over the comparison. Lower is better; the tick is the target.</text>
<path d="M${x(1)} 36V${height - 26}" stroke="#999" stroke-dasharray="3"/><text x="${x(1)}" y="${height - 10}" text-anchor="middle">equal cost</text>
${rows.join('\n')}
</svg>
`
}
