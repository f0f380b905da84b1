import { describeError, findLegacyFreezes, listRecordedFreezes } from '@trustlatch/core/internal'
import {
  type Content,
  card,
  field,
  form,
  type Html,
  html,
  notice,
  pageHeading,
  plural,
  select,
  table,
  tags,
} from '@trustlatch/ui/internal'
import type { OperatorRequest, View } from './operator-request.js'
import {
  freezeEnd,
  freezeFields,
  freezeReason,
  PAGE_SIZE,
  pager,
  subjectCell,
  unfreezeButton,
} from './parts.js'

const LEGACY_KEYS_SHOWN = 100

function freezeByName(request: OperatorRequest): Html {
  const { ledger, fields, link } = request
  const { names, isComplete } = ledger.issuers
  const typed = (name: string) => ({ name, value: fields.get(name) ?? '' })
  return card(
    'Freeze by name',
    form({ action: link('/freeze') }, [
      isComplete
        ? select({ label: 'Issuer', ...typed('issuer'), choices: names.map((name) => [name, name] as const) })
        : field({ label: 'Issuer', ...typed('issuer'), required: true }),
      field({ label: 'Agent id', ...typed('id') }),
      field({
        label: 'Person',
        ...typed('person'),
        hint: 'Alone, it stops all agents of this person. With an agent, it stops only that pair.',
      }),
      freezeFields(request),
    ]),
  )
}

/** The search reads the whole store, so it is made only when it is asked for. */
async function legacyFreezes({ ledger, fields, link }: OperatorRequest): Promise<Content> {
  if (!ledger.store.scan) return undefined
  if (!fields.has('legacy'))
    return html`<p><a href="${link('/freezes', { legacy: 'search' })}">Search for freezes that version 0.1 stored</a></p>`
  try {
    const keys = await findLegacyFreezes(ledger.store)
    return card(
      `Version 0.1 stored ${plural(keys.length, 'freeze')}`,
      keys.length > 0 && html`<p>${tags(keys.slice(0, LEGACY_KEYS_SHOWN))}</p>`,
      { about: "Such a freeze has no names. It shows on its agent's page, and can be lifted there." },
    )
  } catch (error) {
    return notice('warn', describeError(error))
  }
}

export async function freezesPage(request: OperatorRequest): Promise<View> {
  const { ledger, fields } = request
  const found = await listRecordedFreezes(ledger.store, {
    limit: PAGE_SIZE + 1,
    after: fields.get('after') || undefined,
  })
  const freezes = found.slice(0, PAGE_SIZE)
  const list = table({
    label: 'Freezes',
    columns: ['Stops', 'Reason', 'Ends', { heading: 'Action', kind: 'actions' }],
    rows: freezes.map((freeze) => [
      subjectCell(request, freeze),
      freezeReason(freeze, ledger.now()),
      freezeEnd(freeze, ledger.now()),
      unfreezeButton(request, freeze),
    ]),
    empty: 'No freeze is on record.',
  })
  const next = found.length > PAGE_SIZE ? freezes.at(-1)?.cursor : undefined
  return {
    title: 'Freezes',
    section: 'freezes',
    content: [
      pageHeading('Freezes', 'A frozen agent is refused in every process that shares the store.'),
      html`<div class="columns"><div>${[list, pager(request, '/freezes', next), await legacyFreezes(request)]}</div><div>${freezeByName(request)}</div></div>`,
    ],
  }
}
