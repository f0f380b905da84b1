// Small pieces that several pages show.
import {
  badge,
  type Content,
  formatCount,
  formatMoney,
  type Html,
  html,
  named,
  plural,
  type Tone,
  time,
} from '@trustlatch/ui/internal'
import { micros } from '../../lib/levels.js'
import type { LevelView } from '../../schemas/views.js'
import type { Visit } from './page.js'

const TONES: Record<string, Tone> = {
  active: 'good',
  accepted: 'good',
  signing: 'good',
  vouched: 'good',
  next: 'info',
  open: 'warn',
  pending: 'warn',
  suspended: 'warn',
  rejected: 'bad',
  revoked: 'bad',
  upheld: 'bad',
}

export const statusBadge = (status: string): Html => badge(status, TONES[status])

export const agentLink = ({ id, name }: { id: string; name: string }): Html =>
  html`<a href="/console/agents/${id}">${named(name)}</a>`

export const ownerLink = ({ id, name }: { id: string; name: string }): Html =>
  html`<a href="/console/owners/${id}">${named(name)}</a>`

/** An id below a name, which tells two of the same name apart. */
export const idLine = (id: string): Html => html`<small><code>${id}</code></small>`

export const muted = (text: string): Html => html`<span class="muted">${text}</span>`

export const paragraphs = (...items: Content[]): Html =>
  html`${items.map((item) => item && html`<p>${item}</p>`)}`

export function lastSeen({ services }: Visit, when: string | null): Html {
  return when ? time(when, services.settings.now()) : muted('None on record')
}

type Limits = Omit<LevelView, 'trustLevel' | 'agents'>

export function dailyCapText({ dailyCap, currency }: Limits): string {
  return micros(dailyCap) === 0 ? 'No spending' : `${formatMoney(dailyCap, currency)} a day`
}

/** Each limit of a level or an agent, in words. */
export function limitTexts(limits: Limits): string[] {
  const { currency, maxAmount, approvalAbove, rate } = limits
  return [
    dailyCapText(limits),
    maxAmount && `at most ${formatMoney(maxAmount, currency)} a call`,
    approvalAbove && `approval above ${formatMoney(approvalAbove, currency)}`,
    rate && `${plural(rate.max, 'call')} in ${formatCount(rate.perSeconds)} s`,
  ].filter((text) => typeof text === 'string')
}

/** A command line for the agent's side. Its arguments are ours, and need no quoting. */
export function agentCommand({ services }: Visit, command: string, rest: string): string {
  return `npx trustlatch ${command} --authority ${services.settings.issuer} ${rest}`
}

export const KEY_HINT = html`<code>npx trustlatch keygen --out agent.key</code> makes a key and prints its public half.`
