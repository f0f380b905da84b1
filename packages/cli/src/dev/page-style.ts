/** What the playground adds to the shared stylesheet. */
export const STYLE = `
.playground { display: grid; grid-template-columns: 500px minmax(0, 1fr); gap: 16px }
form.card > * + * { margin-top: 18px }
form.card > button { width: 100% }
fieldset { min-width: 0; margin: 0; padding: 0; border: 0 }
legend { margin-bottom: 8px; padding: 0; font-weight: 600 }
legend span { color: var(--soft); font-weight: 400 }
label, label input { cursor: pointer }
kbd { margin-left: 10px; padding: 0 6px; border: 1px solid; border-radius: 5px; font: 11px/1.6 var(--mono) }

.choices { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 8px }
.choice { position: relative; padding: 8px 10px; border: 1px solid var(--line); border-radius: 8px }
.choice input[type] { position: absolute; inset: 0; width: 100%; height: 100%; margin: 0; opacity: 0 }
.choice b { font: 600 13px/1.6 var(--mono); overflow-wrap: anywhere }
.choice .tag { display: inline-block; padding: 0 4px; font-size: 11.5px }
.choice:last-child:nth-of-type(odd) { grid-column: 1 / -1 }
.choice:hover { border-color: var(--control) }
.choice:has(:checked) { border-color: var(--accent); box-shadow: inset 0 0 0 1px var(--accent) }
.choice:has(:focus-visible) { outline: 2px solid var(--accent); outline-offset: 2px }
.choice :checked + b { color: var(--accent) }

.switch { display: grid; grid-template-columns: 36px 60px 1fr; align-items: center; gap: 10px; min-height: 30px; font-size: 14px }
.switch input[type] { appearance: none; width: 36px; height: 20px; margin: 0; border-radius: 10px;
  background: radial-gradient(circle, var(--card) 7px, transparent 7.5px) 0 / 20px 20px no-repeat var(--control) }
.switch input[type]:checked { background-color: var(--bad); background-position: 16px }

#results > * + * { margin-top: 16px }
#results[aria-busy=true] #verdict h2 { color: var(--soft) }
#verdict { padding: 16px 20px; scroll-margin: 12px }
#verdict h2 { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 12px; color: var(--tone); font-size: 22px }
#reason { margin-top: 4px }
#notes { margin: 4px 0 0; padding: 0; list-style: none; color: var(--soft); font-size: 14px }
#results :is(code, ul, pre):empty { display: none }
#exchange h2 code { margin-left: 8px; font-weight: 400 }
#headers { font: 12px/1.5 var(--mono) }
#headers dt { color: var(--soft) }
#headers dd { word-break: break-all }
#headers dd + dt { margin-top: 8px }
.part0 { color: var(--bad) } .part1 { color: var(--violet) } .part2 { color: var(--teal) }
mark { display: inline-block; padding: 0 3px; color: var(--on-accent); background: var(--bad); border-radius: 4px }
.levels { column-gap: 16px; font-size: 14px }
.copy-heading { display: flex; align-items: center; justify-content: space-between; gap: 12px }
.copy-heading button { flex: none }

/* Beside the form, the verdict stays in view while the form scrolls. */
@media (min-width: 961px) { #verdict { position: sticky; top: 12px; z-index: 1; box-shadow: 0 0 0 12px var(--page) } }
@media (max-width: 960px) {
  .playground { grid-template-columns: minmax(0, 1fr) }
  .switch { min-height: 44px }
}
@media (hover: none) { kbd { display: none } }
@media (forced-colors: active) {
  .switch input[type] { appearance: auto }
  .choice input[type] { position: static; width: auto; height: auto; opacity: 1 }
}
`
