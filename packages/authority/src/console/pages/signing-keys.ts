import { html, pageHeading, plural, table, time } from '@trustlatch/ui/internal'
import { listSigningKeys, rotateSigningKey } from '../../routes/operations.js'
import { defineForm } from '../kit/form.js'
import { type ConsolePage, run } from '../kit/page.js'
import { paragraphs, statusBadge } from '../kit/parts.js'

const PATH = '/console/signing-keys'

const MEANINGS: Record<string, string> = {
  next: 'Published, so that APIs know it before it signs.',
  signing: 'Signs every new token.',
  retiring: 'Published until the tokens that it signed have expired.',
}

const aboutKeys = { section: 'Keys', adminOnly: true, load: async () => undefined, back: () => PATH } as const

const rotate = defineForm<undefined>({
  ...aboutKeys,
  path: `${PATH}/rotate`,
  label: 'Rotate early',
  title: () => 'Rotate the signing key early?',
  confirmation: () =>
    paragraphs(
      'The next key is published now, and signs from two hours later. No token ends, and no call is refused.',
    ),
  submit: (visit) => run(visit, rotateSigningKey).then(() => 'The next key is published.'),
})

const replace = defineForm<undefined>({
  ...aboutKeys,
  path: `${PATH}/replace`,
  label: 'Replace at once',
  button: 'Replace every key and end every token',
  danger: true,
  title: () => 'Replace the signing keys at once?',
  confirmation: () =>
    paragraphs(
      'Do this if a signing key or a copy of the database has leaked. Every key is withdrawn, and a new one signs from now.',
      html`<strong>Every token of every agent ends.</strong> APIs follow as their key caches expire, in five minutes by default, and may refuse some calls meanwhile. Agents get new tokens by themselves.`,
    ),
  submit: (visit) =>
    run(visit, rotateSigningKey, { body: { immediately: true } }).then(
      () => 'The old keys are withdrawn, and a new one signs.',
    ),
})

export const SIGNING_KEY_PAGES: ConsolePage[] = [
  {
    method: 'GET',
    path: PATH,
    summary: 'The schedule of the signing keys',
    async handle(visit) {
      const { items } = await run(visit, listSigningKeys)
      const lead = `Each key signs for ${plural(visit.services.settings.rotationDays, 'day')}, and the next takes over by itself.`
      const hasNext = items.some(({ state }) => state === 'next')
      const content = [
        pageHeading('Signing keys', lead, [
          !hasNext && rotate.link(visit, undefined),
          replace.link(visit, undefined),
        ]),
        table({
          label: 'Signing keys',
          columns: ['Key', 'State', 'Signs from', 'Signs until', 'Meaning'],
          rows: items.map(({ kid, state, signsFrom, signsUntil }) => [
            html`<code>${kid}</code>`,
            statusBadge(state),
            time(signsFrom),
            time(signsUntil),
            MEANINGS[state],
          ]),
        }),
      ]
      return { title: 'Signing keys', section: 'Keys', content }
    },
  },
  ...rotate.pages,
  ...replace.pages,
]
