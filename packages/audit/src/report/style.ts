import { Html } from './html.js'

export const STYLE: Html = new Html(`
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --ink: #17202c; --soft: #5b6676; --line: #e2e5ea;
  --blue: #3465d6; --green: #157347; --red: #c93a3a; --amber: #b46a06 }
@media (prefers-color-scheme: dark) {
  :root { --page: #11151b; --card: #1a2029; --ink: #e7ebf1; --soft: #98a3b3; --line: #2b3440;
    --blue: #6f97f2; --green: #4cc38a; --red: #f07878; --amber: #e8a746 }
}
* { box-sizing: border-box; margin: 0; padding: 0 }
body { background: var(--page); color: var(--ink); font: 15px/1.5 system-ui, sans-serif;
  font-variant-numeric: tabular-nums; print-color-adjust: exact }
main { display: grid; gap: 16px; max-width: 1080px; margin: auto; padding: 36px 20px }
main > *, .pair > * { min-width: 0 }
h1 { font-size: 26px; letter-spacing: -.02em }
h2 { font-size: 16px }
p { color: var(--soft); font-size: 14px; overflow-wrap: anywhere }
ul { list-style: none }
section, .tiles li { background: var(--card); border: 1px solid var(--line); border-radius: 10px; padding: 18px 20px;
  break-inside: avoid }
.blue { --tone: var(--blue) } .green { --tone: var(--green) } .red { --tone: var(--red) } .amber { --tone: var(--amber) }
.verdict { border-color: color-mix(in srgb, var(--tone) 45%, var(--card));
  background: color-mix(in srgb, var(--tone) 8%, var(--card)) }
.verdict h2, .tiles b { color: var(--tone, var(--ink)) }
.verdict p { color: var(--ink) }
.tiles, .pair { display: grid; gap: 16px; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)) }
.pair { grid-template-columns: repeat(auto-fit, minmax(min(380px, 100%), 1fr)) }
.tiles li { color: var(--soft); font-size: 14px }
.tiles b { display: block; font-size: 28px; line-height: 1.25 }
.bars, figure, .scroll, .none { margin-top: 14px }
.bars { display: grid; grid-template-columns: fit-content(45%) 1fr auto; gap: 9px 14px; align-items: center; font-size: 14px }
.bars li { display: contents }
.bars b { text-align: right; font-weight: 600 }
.track, .track i { display: block; height: 12px; border-radius: 3px; background: var(--page) }
.track i { min-width: 3px; background: var(--tone) }
.name { display: block; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; unicode-bidi: isolate }
figcaption { color: var(--soft); font-size: 14px } figcaption b { color: var(--ink) }
.plot { display: flex; gap: 10px; height: 150px; margin: 18px 0 28px; color: var(--soft); font-size: 12px }
.scale { display: flex; flex-direction: column; justify-content: space-between; min-width: 40px; margin: -9px 0; text-align: right }
.columns { display: flex; flex: 1; min-width: 0; border-block: 1px solid var(--line);
  background: linear-gradient(var(--line), var(--line)) center / 100% 1px no-repeat }
.columns li { position: relative; display: flex; flex: 1; align-items: end; justify-content: center }
.columns i { width: 72%; max-width: 56px; min-height: 2px; border-radius: 3px 3px 0 0; background: var(--blue) }
.columns time { position: absolute; top: calc(100% + 6px); white-space: nowrap }
.scroll { overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-size: 14px }
th { color: var(--soft); font-size: 13px; font-weight: 500; text-align: left; white-space: nowrap }
td { border-top: 1px solid var(--line) }
th, td { padding: 7px 16px 7px 0 } tr > :last-child { padding-right: 0 }
td .name { max-width: 270px }
.number { text-align: right; white-space: nowrap }
@media (max-width: 600px) { .columns time { top: calc(100% + 18px); font-size: 9px; rotate: -30deg } }
`)
