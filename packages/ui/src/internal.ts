// The look of the console, the operator's pages, the audit report and the playground. This is no public API.
export {
  badge,
  type Column,
  card,
  codeBlock,
  facts,
  levelBadge,
  named,
  notice,
  type Tile,
  type Tone,
  table,
  tags,
  tiles,
  time,
} from './components.js'
export { formatAgo, formatCount, formatMoney, formatTime, LEVEL_MEANINGS, plural } from './format.js'
export { button, checkbox, type FieldOptions, field, form, select, textarea } from './forms.js'
export { type Content, type Html, html, printable, trusted } from './html.js'
export { type NavigationLink, type PageOptions, page, pageHeading } from './page.js'
export { STYLESHEET } from './stylesheet.js'
