/**
 * The stylesheet of every page. Beside what the components use, pages may use these classes: `columns` (a wide and
 * a narrow column), `halves`, `narrow` (a centred card), `stack`, `row`, `pager`, `muted`, `nowrap`, `code`,
 * `visually-hidden`, and `button` on a link. Every text colour has a contrast of at least 4.5 to 1.
 */
export const STYLESHEET = `
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --inset: #f3f5f8; --line: #dfe3ea; --control: #828c9e;
  --ink: #172033; --soft: #535e72; --accent: #2f4cc4; --on-accent: #fff;
  --good: #116634; --warn: #8a4500; --bad: #ae1f27; --teal: #09636f; --violet: #6730bd;
  --shadow: 0 1px 2px #1720330d; --mono: ui-monospace, "SF Mono", Menlo, Consolas, "Liberation Mono", monospace }
@media (prefers-color-scheme: dark) {
  :root { --page: #0e131b; --card: #171e2a; --inset: #111722; --line: #2b3547; --control: #6b778d;
    --ink: #e6eaf2; --soft: #a3aec0; --accent: #97acff; --on-accent: #0e131b;
    --good: #62d08f; --warn: #f0b05c; --bad: #ff969a; --teal: #5ccbd9; --violet: #c5a8ff; --shadow: none }
}
.neutral, .L0 { --tone: var(--soft) } .info, .L2 { --tone: var(--accent) } .good, .L4 { --tone: var(--good) }
.warn { --tone: var(--warn) } .bad { --tone: var(--bad) } .L1 { --tone: var(--teal) } .L3 { --tone: var(--violet) }

*, ::before, ::after { box-sizing: border-box }
[hidden] { display: none !important }
body { margin: 0; background: var(--page); color: var(--ink); overflow-wrap: break-word; print-color-adjust: exact;
  font: 15px/1.5 -apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif;
  -webkit-text-size-adjust: 100% }
:where(h1, h2, h3, p, figure, pre, dl, dd) { margin: 0 }
h1 { font-size: 26px; line-height: 1.25; letter-spacing: -.02em }
h2 { font-size: 17px; line-height: 1.35; letter-spacing: -.01em }
h3 { font-size: 15px }
a { color: var(--accent); text-decoration-thickness: 1px; text-underline-offset: 2px }
a:hover { text-decoration-thickness: 2px }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px }
main:focus-visible { outline: none }
code, pre { font: 13px/1.6 var(--mono) }
code, bdi, dd, h1 { overflow-wrap: anywhere }
small { display: block; font-size: 13px; font-weight: 400 }
small, .muted, .lead, .about { color: var(--soft) }
time, .nowrap { white-space: nowrap }
.visually-hidden, th.actions span, .skip:not(:focus) { position: absolute; width: 1px; height: 1px; overflow: hidden;
  clip-path: inset(50%); white-space: nowrap }
.skip { position: absolute; top: 8px; left: 8px; z-index: 1; padding: 8px 14px; background: var(--card); border-radius: 8px }

.masthead { background: var(--card); border-bottom: 1px solid var(--line) }
.masthead > div, main { max-width: 1180px; margin: 0 auto; padding: 0 24px }
.masthead > div { display: flex; flex-wrap: wrap; align-items: center; column-gap: 24px }
.brand { display: flex; align-items: center; gap: 6px; min-height: 56px; font-size: 16px; font-weight: 700; white-space: nowrap }
.brand span { color: var(--soft); font-weight: 400 }
.brand svg { margin-right: 3px }
.brand rect { fill: var(--accent) }
.brand path { fill: none; stroke: var(--on-accent); stroke-width: 1.7; stroke-linecap: round; stroke-linejoin: round }
.masthead nav { display: flex; flex-wrap: wrap; column-gap: 2px }
.masthead nav a { padding: 17px 10px 15px; color: var(--soft); border-bottom: 2px solid transparent; text-decoration: none;
  outline-offset: -4px }
.masthead nav a:hover { color: var(--ink) }
.masthead nav a[aria-current] { color: var(--ink); border-color: var(--accent); font-weight: 600 }
.account { display: flex; align-items: center; gap: 12px; min-width: 0; margin-left: auto; color: var(--soft); font-size: 14px }

main { padding-block: 28px 56px }
:where(main, .columns > div, .halves > div) > * + * { margin-top: 16px }
main > h2 { margin-top: 28px }
.page-heading { display: flex; flex-wrap: wrap; align-items: center; justify-content: space-between; gap: 12px 24px; margin-bottom: 20px }
.page-heading > * { min-width: 0 }
.lead { margin-top: 4px }
.columns, .halves { display: grid; grid-template-columns: minmax(0, 3fr) minmax(0, 2fr); gap: 16px; align-items: start }
.halves { grid-template-columns: repeat(2, minmax(0, 1fr)) }
.stack { display: grid; grid-template-columns: minmax(0, 1fr); gap: 14px }
.stack > :is(button, .button) { justify-self: start }
.row, .pager, td.actions > div { display: flex; flex-wrap: wrap; align-items: center; gap: 8px }
form.row { align-items: end }
.row > .field { flex: 1 1 160px }
.inline { display: inline-block }
.pager { justify-content: center }

.card, .tile, .table, .empty { background: var(--card); border: 1px solid var(--line); border-radius: 10px; box-shadow: var(--shadow) }
.card { padding: 20px }
:where(.card, details, .notice > div) > * + * { margin-top: 12px }
.card > .about { margin-top: 2px; font-size: 14px }
.narrow { max-width: 560px; margin: 32px auto; padding: 28px }
.empty { padding: 32px 20px; color: var(--soft); text-align: center }
.card :is(.table, .empty) { border: 0; border-radius: 0; box-shadow: none }
.card .empty { padding: 4px 0; text-align: left }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 12px; margin-bottom: 0; padding: 0; list-style: none }
.tile { display: block; height: 100%; padding: 14px 16px; color: var(--soft); font-size: 14px; text-decoration: none }
.tile b { display: block; color: var(--tone, var(--ink)); font-size: 26px; line-height: 1.3; letter-spacing: -.02em }
a.tile:hover, a.tile[aria-current] { border-color: var(--accent); box-shadow: 0 0 0 1px var(--accent) }
.facts { display: grid; grid-template-columns: fit-content(40%) minmax(0, 1fr); gap: 8px 24px; align-items: baseline }
.facts dt { color: var(--soft) }
.badge { display: inline-block; max-width: 100%; padding: 1px 9px; border-radius: 11px; color: var(--tone);
  background: color-mix(in srgb, var(--tone) 12%, var(--card)); font-size: 12.5px; font-weight: 600; line-height: 20px }
.tag { padding: 1px 6px; background: var(--inset); border: 1px solid var(--line); border-radius: 5px; font-size: 12.5px;
  box-decoration-break: clone }
.code { padding: 12px 14px; background: var(--inset); border: 1px solid var(--line); border-radius: 8px;
  white-space: pre-wrap; overflow-wrap: anywhere }
.copyable { -webkit-user-select: all; user-select: all }
.notice { padding: 12px 16px; background: color-mix(in srgb, var(--tone) 7%, var(--card));
  border: 1px solid color-mix(in srgb, var(--tone) 35%, var(--card)); border-radius: 10px }
.notice-title { display: block; color: var(--tone) }
summary { padding-block: 4px; cursor: pointer; font-weight: 600 }
.card > details { padding-top: 8px; border-top: 1px solid var(--line) }

table { width: 100%; border-collapse: collapse; font-size: 14px }
th, td { padding: 10px 12px; text-align: left; vertical-align: baseline }
th { position: relative; color: var(--soft); font-size: 13px; font-weight: 600 }
td { border-top: 1px solid var(--line) }
.number { text-align: right; font-variant-numeric: tabular-nums }
td.actions > div { justify-content: end }
@media (min-width: 761px) {
  tr > :first-child { padding-left: 20px } tr > :last-child { padding-right: 20px }
  .card tr > :first-child { padding-left: 0 } .card tr > :last-child { padding-right: 0 }
  td:first-child { min-width: 150px }
  td.number, td .badge { white-space: nowrap }
}

.field { display: block }
.field > span { display: block; margin-bottom: 4px; font-size: 14px; font-weight: 600 }
.field small, .field-error { display: block; margin-top: 4px }
.field-error { color: var(--bad); font-size: 14px }
.field :is(input, textarea, select) { display: block; width: 100%; min-height: 38px; padding: 7px 10px; color: var(--ink);
  background: var(--card); border: 1px solid var(--control); border-radius: 7px; font: inherit; outline-offset: 0 }
.field [aria-invalid] { border-color: var(--bad); outline-color: var(--bad) }
::placeholder { color: var(--soft); opacity: .85 }
.check { display: flex; gap: 10px; cursor: pointer }
input:is([type=checkbox], [type=radio]) { flex: none; width: 17px; height: 17px; margin: 3px 0 0; accent-color: var(--accent) }
button, .button { display: inline-flex; align-items: center; justify-content: center; min-height: 38px; padding: 6px 16px;
  color: var(--on-accent); background: var(--accent); border: 1px solid transparent; border-radius: 7px; font: inherit;
  font-size: 14px; font-weight: 600; text-decoration: none; cursor: pointer }
:is(button, .button):hover { filter: brightness(.94) }
:is(button, .button).quiet { color: var(--ink); background: var(--card); border-color: color-mix(in srgb, var(--control) 60%, var(--card)) }
:is(button, .button).danger { background: var(--bad) }
:is(td, .account) :is(button, .button) { min-height: 32px; padding: 3px 12px; white-space: nowrap }
button:disabled { opacity: .6; cursor: default }

@media (max-width: 960px) {
  .columns, .halves { grid-template-columns: minmax(0, 1fr) }
  .masthead nav { order: 1; flex-basis: 100%; margin-left: -8px }
  .masthead nav a { padding: 11px 8px 9px }
}
@media (max-width: 760px) {
  .masthead > div, main { padding-inline: 14px }
  .masthead > div { column-gap: 12px }
  main { padding-top: 20px }
  h1 { font-size: 22px }
  .card { padding: 16px }
  .facts { column-gap: 14px }
  .field :is(input, textarea, select) { min-height: 44px; font-size: 16px }
  button, .button, td :is(button, .button) { min-height: 44px }
  .table :is(table, tbody, tr) { display: block }
  .table thead { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%) }
  .table tbody tr { padding: 12px 16px }
  .card .table tbody tr { padding-inline: 0 }
  .table tr + tr, .card .table tbody tr { border-top: 1px solid var(--line) }
  .table td { display: grid; grid-template-columns: 108px minmax(0, 1fr); gap: 12px; align-items: baseline; padding: 3px 0;
    border: 0; text-align: left }
  .table td::before { content: attr(data-label); color: var(--soft); font-size: 13px }
  .table td:is(:first-child, .actions) { display: block }
  .table td:first-child { font-size: 15px; font-weight: 600 }
  .table td:is(:first-child, .actions)::before, .table td:has(> div:empty) { display: none }
  .table td.actions > div { justify-content: start; margin-top: 6px }
}
@media print { .masthead nav, .skip { display: none } .tile, tr, figure { break-inside: avoid } }
`
