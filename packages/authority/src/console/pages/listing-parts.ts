// What both the console and the public directory show of an agent.
import { card, codeBlock, facts, type Html, html } from '@trustlatch/ui/internal'
import type { ListingView } from '../../schemas/views.js'
import type { Visit } from '../kit/page.js'

/** Browsers keep a badge for a minute. The query makes this one show a change at once. */
export function badgeImage({ id, status, trustLevel, score }: ListingView): Html {
  const state = status === 'active' ? `${trustLevel}, grade ${score.grade}` : status
  const source = `/v1/directory/${id}/badge.svg?${status}-${trustLevel}-${score.grade}`
  return html`<img src="${source}" width="160" height="20" alt="agent trust: ${state}">`
}

export function badgeCard({ services }: Visit, agent: ListingView): Html {
  const page = `${services.settings.issuer}/directory/${agent.id}`
  const image = `${services.settings.issuer}/v1/directory/${agent.id}/badge.svg`
  return card(
    'Badge',
    html`<p>${badgeImage(agent)}</p>
      <p>To embed it in HTML:</p>${codeBlock(`<a href="${page}"><img src="${image}" alt="agent trust"></a>`)}
      <details><summary>In Markdown</summary>${codeBlock(`[![agent trust](${image})](${page})`)}</details>`,
  )
}

export function scoreCard({ score: { value, grade, breakdown } }: ListingView): Html {
  return card(
    `Score: ${value} of 100, grade ${grade}`,
    facts([
      ['Age', `${breakdown.age} of 20`],
      ['Proofs', `${breakdown.proofs} of 50`],
      ['Endorsements', `${breakdown.endorsements} of 30`],
      ['Incidents', breakdown.incidents],
    ]),
  )
}
