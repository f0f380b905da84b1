/** The playground's style sheet: system fonts only, light or dark as the browser asks. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f4f5f9; --panel: #fff; --line: #dfe2ec; --text: #171a26; --soft: #5a6177; --track: #868da3;
  --accent: #4f46e5; --on-accent: #fff; --tint: #f0efff;
  --good: #0b7347; --good-tint: #e9f8f0; --bad: #bd2440; --bad-tint: #fff0f2;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "Liberation Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0b0d15; --panel: #151824; --line: #2a2f42; --text: #e9ebf4; --soft: #9ba2ba; --track: #666e88;
    --accent: #a09bff; --on-accent: #12102e; --tint: #22224a;
    --good: #5fdca4; --good-tint: #10271f; --bad: #ff8fa0; --bad-tint: #2e151d;
  }
}
* { box-sizing: border-box; margin: 0; }
body {
  max-width: 1240px; margin: auto; padding: 24px 28px 28px; background: var(--page); color: var(--text);
  font: 15px/1.45 system-ui, -apple-system, "Segoe UI", "Liberation Sans", sans-serif;
}
code, pre, dl, kbd, .card b { font-family: var(--mono); }
small { color: var(--soft); font-size: 13px; }
:focus-visible, .card:has(:focus-visible) { outline: 2px solid var(--accent); outline-offset: 2px; }

header { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 12px; margin-bottom: 20px; }
header svg { width: 34px; fill: var(--accent); }
header path { fill: none; stroke: var(--on-accent); stroke-width: 2; stroke-linecap: round; stroke-linejoin: round; }
h1 { font-size: 22px; letter-spacing: -.02em; }
h1 span { color: var(--soft); font-weight: 400; }
header p { margin-left: auto; color: var(--soft); }

main { display: grid; grid-template-columns: 450px minmax(0, 1fr); gap: 18px; }
.panel { padding: 18px 20px; border: 1px solid var(--line); border-radius: 14px; background: var(--panel); }
form { display: flex; flex-direction: column; gap: 26px; }
fieldset { min-width: 0; padding: 0; border: 0; }
legend, .wire h2 { font-size: 12px; font-weight: 700; letter-spacing: .08em; text-transform: uppercase; }
legend { margin-bottom: 9px; padding: 0; color: var(--soft); }
label, input, button { cursor: pointer; }

.cards { display: grid; grid-template-columns: 1fr 1fr; gap: 8px; }
.card { position: relative; display: grid; gap: 2px; padding: 14px 12px; border: 1px solid var(--line); border-radius: 10px; }
.card input { position: absolute; inset: 0; width: 100%; height: 100%; opacity: 0; }
.card b { font-size: 13.5px; overflow-wrap: anywhere; }
.card:hover { border-color: var(--track); }
.card:has(:checked) { border-color: var(--accent); background: var(--tint); box-shadow: inset 0 0 0 1px var(--accent); }
.card :checked + b { color: var(--accent); }

.switch { display: grid; grid-template-columns: 36px 64px 1fr; align-items: center; gap: 12px; padding: 10px 0; }
.switch input {
  appearance: none; width: 36px; height: 20px; border-radius: 10px;
  background: radial-gradient(circle, #fff 7px, transparent 7.5px) 0 / 20px 20px no-repeat var(--track);
}
.switch input:checked { background-color: #d92d4c; background-position: 16px; }
.switch b { font-size: 14px; }

button {
  padding: 12px; border: 0; border-radius: 10px;
  background: var(--accent); color: var(--on-accent); font: inherit; font-weight: 700;
}
button:hover { filter: brightness(1.1); }
kbd { margin-left: 8px; padding: 1px 6px; vertical-align: 1px; border: 1px solid; border-radius: 5px; font-size: 11px; font-weight: 400; }

#results { display: grid; grid-template-rows: auto auto 1fr; gap: 12px; min-width: 0; }
#results[aria-busy=true] { opacity: .7; }
#verdict { --tone: var(--soft); }
#verdict:not([data-state=idle]) { border-color: var(--tone); }
#verdict[data-state=admitted] { --tone: var(--good); background: var(--good-tint); }
#verdict[data-state=refused] { --tone: var(--bad); background: var(--bad-tint); }
#verdict h2 { display: flex; flex-wrap: wrap; align-items: center; gap: 12px; margin-bottom: 4px; color: var(--tone); font-size: 23px; }
#code { padding: 2px 10px; border: 1px solid; border-radius: 20px; font-size: 13px; }
#notes { margin-top: 6px; padding: 0; list-style: none; color: var(--soft); font-size: 13.5px; overflow-wrap: anywhere; }
code:empty, ul:empty, dl:empty, pre:empty { display: none; }

.wire { padding: 15px 20px; border-color: #262b3f; background: #141726; color: #d9dcec; }
.wire h2 { color: #9ba2ba; }
.wire h2 code { margin-left: 10px; color: #fff; font-size: 13.5px; letter-spacing: 0; text-transform: none; }
dl, pre { margin-top: 10px; font-size: 12px; line-height: 1.5; }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 5px 16px; }
dt { color: #9ba2ba; }
dd { word-break: break-all; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; }
#request-body { padding-top: 10px; border-top: 1px solid #2a2f42; color: #ffd68a; }
.part0 { color: #ffa3bd; } .part1 { color: #bdb8ff; } .part2 { color: #7fdbe8; }

@media (max-width: 900px) {
  body { padding: 16px; }
  main, dl { grid-template-columns: minmax(0, 1fr); }
  header p { margin-left: 0; }
}
@media (prefers-reduced-motion: no-preference) { .switch input, .card, #results { transition: all .12s; } }
@media (forced-colors: active) {
  .switch input { appearance: auto; }
  .card input { position: static; width: auto; height: auto; opacity: 1; justify-self: start; }
}
`
