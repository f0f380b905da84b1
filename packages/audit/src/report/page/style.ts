/** What the report adds to the shared stylesheet. */
export const STYLE = `
.answer { padding: 20px 24px }
.answer h2 { color: var(--tone); font-size: 22px }
.answer > p { margin-top: 6px }
.caller { font-weight: 600 }
.caller small { font-weight: 400 }
.route { font-weight: 600 }
.route span { color: var(--soft) }
.reason + .reason, td > div > details { margin-top: 10px }
.reason p { overflow-wrap: anywhere }
td summary { font-weight: 400; color: var(--accent) }
.bars { display: grid; gap: 14px; margin-bottom: 0; padding: 0; list-style: none; font-size: 14px }
.bars .figure { display: flex; flex-wrap: wrap; justify-content: space-between; column-gap: 16px }
.bars .figure > * { min-width: 0 }
.bars .figure > b { font-variant-numeric: tabular-nums; overflow-wrap: anywhere }
.bar { display: flex; height: 8px; margin-block: 4px; overflow: hidden; background: var(--inset); border-radius: 4px }
.bar i { min-width: 2px; background: var(--accent) }
.bar i + i { opacity: .35 }
.currency > summary { font-size: 17px; overflow-wrap: anywhere }
.currency > summary > span { margin-left: 8px; color: var(--soft); font-size: 14px; font-weight: 400 }
.currency .halves { column-gap: 40px }
.levels { column-gap: 20px; font-size: 14px }
@media (min-width: 761px) {
  .refusals table { table-layout: fixed }
  .refusals th:first-child { width: 32% }
  .refusals th:last-child { width: 110px }
  .agents td.number { white-space: normal }
  .agents td.number :is(.amount, small) { white-space: nowrap }
}
@media (max-width: 760px) {
  .answer { padding: 16px }
  .answer h2 { font-size: 19px }
  .refusals .table td:nth-child(2) { display: block; padding-block: 6px }
  .refusals .table td:nth-child(2)::before { display: none }
}
`
