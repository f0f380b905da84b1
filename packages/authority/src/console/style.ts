export const STYLE = `
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --line: #e0e4ea; --ink: #172033; --soft: #5b6679;
  --accent: #3150c8; --on-accent: #fff; --good: #14713a; --warn: #9a4a06; --bad: #b4232a; --teal: #0b6f7d; --violet: #6d35c4 }
@media (prefers-color-scheme: dark) {
  :root { --page: #0f141d; --card: #181f2c; --line: #2b3547; --ink: #e6eaf2; --soft: #9aa6ba; --accent: #8fa6ff;
    --on-accent: #0f141d; --good: #62d08f; --warn: #f0b05c; --bad: #ff8f93; --teal: #5ccbd9; --violet: #c0a0ff }
}
* { box-sizing: border-box }
body { margin: 0; background: var(--page); color: var(--ink); font: 14px/1.5 system-ui, "Segoe UI", Roboto, sans-serif }
a { color: var(--accent); text-decoration: none }
a:hover { text-decoration: underline }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px }
code { font: 12px/1.6 ui-monospace, Menlo, Consolas, monospace }
code, bdi, dd, h1 { overflow-wrap: anywhere }
time { white-space: nowrap; color: var(--soft); font-variant-numeric: tabular-nums }
h1 { margin: 0 0 4px; font-size: 24px; line-height: 1.25; letter-spacing: -.01em }
h2 { margin: 28px 0 12px; font-size: 15px }
.card h2:first-child { margin-top: 0 }
.card > p:last-child { margin-bottom: 0 }
header { background: var(--card); border-bottom: 1px solid var(--line) }
header > div, main { max-width: 1160px; margin: 0 auto; padding: 0 24px }
header > div { display: flex; flex-wrap: wrap; align-items: center; gap: 0 20px; min-height: 56px }
header strong { font-size: 16px; padding: 12px 0 }
header strong span { color: var(--soft); font-weight: 400 }
nav { display: flex; flex: 1; gap: 4px }
nav a { padding: 17px 10px 16px; color: var(--soft); border-bottom: 2px solid transparent }
nav a[aria-current=page] { color: var(--ink); border-color: var(--accent); font-weight: 600 }
.who { max-width: 200px; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; color: var(--soft) }
main { padding-block: 28px 56px }
.lead { margin: 0 0 20px; color: var(--soft) }
.muted, small { color: var(--soft) }
small { display: block; font-size: 12px }
.card { margin: 0 0 16px; padding: 20px; background: var(--card); border: 1px solid var(--line); border-radius: 10px }
.flush { padding: 0; overflow-x: auto }
.narrow { max-width: 560px; margin: 40px auto; padding: 28px }
.empty { color: var(--soft); text-align: center; padding: 32px }
.columns { display: grid; grid-template-columns: minmax(0, 3fr) minmax(0, 2fr); gap: 0 16px; align-items: start }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 12px; margin-bottom: 20px }
.tiles .card { margin: 0; padding: 14px 16px; color: inherit; text-decoration: none }
.tiles .card:hover, .tiles [aria-current=true] { border-color: var(--accent); box-shadow: 0 0 0 1px var(--accent) }
.figure { display: block; font-size: 28px; font-weight: 650; line-height: 1.4 }
.figure span { font-size: 14px; font-weight: 400; color: var(--soft) }
table { width: 100%; min-width: 900px; border-collapse: collapse }
th, td { padding: 10px 16px; text-align: left }
th { color: var(--soft); font-size: 12px; font-weight: 600; white-space: nowrap }
td { max-width: 380px; border-top: 1px solid var(--line); overflow: hidden }
.pill { --tone: var(--soft); display: inline-block; padding: 1px 9px; border-radius: 20px; color: var(--tone);
  background: color-mix(in srgb, var(--tone) 13%, transparent); font-size: 12px; font-weight: 600; white-space: nowrap }
.L1 { --tone: var(--teal) } .L2 { --tone: var(--accent) } .L3 { --tone: var(--violet) }
.L4, .active, .vouched { --tone: var(--good) } .suspended, .open { --tone: var(--warn) } .revoked, .upheld { --tone: var(--bad) }
.tag { padding: 1px 6px; background: var(--page); border: 1px solid var(--line); border-radius: 5px }
.secret { display: block; padding: 14px; background: var(--page); border: 1px dashed var(--soft); border-radius: 8px;
  font-size: 14px; word-break: break-all; user-select: all }
.alert, .step { --tone: var(--bad); padding: 12px 16px; border-radius: 8px; background: color-mix(in srgb, var(--tone) 10%, var(--card)) }
.step { --tone: var(--accent); margin: 0 0 16px }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 8px 24px; margin: 0 }
dt { color: var(--soft) } dd { margin: 0 }
td code[title] { white-space: nowrap }
.points { margin-top: 8px }
.points dd { text-align: right; font-variant-numeric: tabular-nums }
.stack { display: grid; gap: 14px; justify-items: start }
.inline { display: inline-block; margin: 2px 4px 2px 0 }
label { display: block; width: 100% }
label span { display: block; margin-bottom: 4px; font-weight: 600; font-size: 13px }
input:not([type=checkbox]), textarea, select { width: 100%; padding: 8px 10px; color: inherit; background: var(--card);
  border: 1px solid color-mix(in srgb, var(--soft) 45%, transparent); border-radius: 7px; font: inherit }
input[type=checkbox] { margin: 0 4px 0 0; vertical-align: -1px; accent-color: var(--accent) }
button { padding: 8px 16px; color: var(--on-accent); background: var(--accent); border: 1px solid transparent;
  border-radius: 7px; font: inherit; font-weight: 600; white-space: nowrap; cursor: pointer }
button.quiet { padding: 5px 12px; color: var(--ink); background: var(--card); border-color: var(--line); font-weight: 500 }
button.quiet:hover { border-color: var(--soft) }
button.danger { background: var(--bad) }
details { margin-top: 12px; padding-top: 12px; border-top: 1px solid var(--line) }
summary { cursor: pointer; font-weight: 600 }
details[open] summary { margin-bottom: 12px }
.more { text-align: center }
@media (max-width: 800px) {
  .columns { grid-template-columns: minmax(0, 1fr) }
  header > div, main { padding-inline: 14px }
  header strong { flex: 1; white-space: nowrap }
  nav { order: 1; flex-basis: 100% }
  .who { display: none }
}
`
