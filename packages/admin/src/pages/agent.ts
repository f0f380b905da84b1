import type { Store, Usage } from '@trustlatch/core'
import { dayAt, findFreezes } from '@trustlatch/core/internal'
import {
  type Content,
  card,
  facts,
  form,
  formatCount,
  formatMoney,
  type Html,
  html,
  levelBadge,
  named,
  notice,
  pageHeading,
  table,
  time,
} from '@trustlatch/ui/internal'
import type { Call, Profile, RefusedCall } from '../activity/profile.js'
import { type Counts, findProfile, readCounts } from '../activity/read.js'
import { catchUp } from '../activity/recorder.js'
import {
  type OperatorRequest,
  readSubject,
  rootOf,
  type Subject,
  toQuery,
  type View,
} from './operator-request.js'
import {
  describeSubject,
  FROZEN,
  freezeEnd,
  freezeFields,
  freezeReason,
  KIND_LABELS,
  lines,
  subjectLink,
  subjectName,
  unfreezeButton,
} from './parts.js'

const figure = (heading: string) => ({ heading, kind: 'number' as const })

function spendCard({ spent }: Usage): Html {
  const rows = spent.map(({ currency, today, thisMonth }) => [
    currency,
    formatMoney(today),
    formatMoney(thisMonth),
  ])
  const columns = ['Currency', figure('Today'), figure('This month')]
  return card('Spend', table({ label: 'Spend', columns, rows, empty: 'Nothing in this month.' }), {
    about: 'What stays counted against limits, by UTC day and month.',
  })
}

async function callsCard(store: Store, profile: Profile, now: number, about: Content): Promise<Html> {
  const days = await Promise.all([0, 1].map((ago) => readCounts(store, profile, dayAt(now) - ago)))
  const reasons = new Map(
    days.flatMap(({ refusals }) => refusals.map((each) => [each.kind + each.code, each])),
  )
  const row = (label: Content, count: (day: Counts) => number): Content[] => [
    label,
    ...days.map((day) => formatCount(count(day))),
  ]
  const rows = [
    row('All verified calls', ({ calls }) => calls),
    ...[...reasons.values()].map(({ kind, code }) =>
      row(
        html`${KIND_LABELS[kind]}: <code>${named(code)}</code>`,
        ({ refusals }) => refusals.find((each) => each.kind === kind && each.code === code)?.count ?? 0,
      ),
    ),
  ]
  return card(
    'Calls',
    table({ label: 'Calls', columns: ['Outcome', figure('Today'), figure('Yesterday')], rows }),
    {
      about,
    },
  )
}

const requestLine = ({ method, path }: Call): Html => html`<code>${named(`${method} ${path}`)}</code>`

function refusalFacts(refusal: RefusedCall, now: number): Html {
  const { kind, code, detail, at, delegate, person } = refusal
  return facts([
    [KIND_LABELS[kind], html`<code class="tag">${named(code)}</code> ${time(at, now)}`],
    ['Why', detail],
    ['Request', requestLine(refusal)],
    delegate !== undefined && ['Delegate', named(delegate)],
    person !== undefined && ['For', named(person)],
  ])
}

function refusalCards({ lastRefusal, lastClaim }: Profile, now: number): Content {
  return [
    card(
      'Last refusal',
      lastRefusal ? refusalFacts(lastRefusal, now) : html`<p class="empty">None on record.</p>`,
    ),
    lastClaim &&
      card('Last failure with its token', refusalFacts(lastClaim, now), {
        about: 'The token was genuine, but the request did not prove that this agent sent it.',
      }),
  ]
}

function aboutCard(request: OperatorRequest, subject: Subject, profile: Profile, now: number): Html {
  const { issuer, id, trustLevel, owner, lastCall, delegates, people } = profile
  const toDelegate = (delegate: string): Html =>
    subjectLink(request, { issuer, id: delegate, root: delegate.startsWith(`${id}>`) ? undefined : id })
  const toPair = (person: string): Html => subjectLink(request, { issuer, id, person }, named(person))
  return card(
    'About',
    facts([
      (subject.id !== id || subject.person !== undefined) && [
        'Root agent',
        subjectLink(request, { issuer, id }),
      ],
      subject.person !== undefined && ['Person', subjectLink(request, { issuer, person: subject.person })],
      trustLevel !== undefined && ['Level', levelBadge(trustLevel)],
      owner !== undefined && ['Owner', named(owner)],
      lastCall && ['Last call', html`${requestLine(lastCall)}<small>${time(lastCall.at, now)}</small>`],
      delegates.length > 0 && ['Recent delegates', lines(delegates.map(toDelegate), '')],
      people.length > 0 && ['Recent people', lines(people.map(toPair), '')],
    ]),
  )
}

function freezeCard(request: OperatorRequest, subject: Subject): Html {
  const whom = subject.person === undefined ? 'this agent and its delegates' : 'these agents for this person'
  const { id, root } = subject
  const isDelegate = id !== undefined && rootOf(id, root) !== id
  const advice = isDelegate
    ? ' Its parent can make another delegate, so freeze the root agent to stop them all.'
    : ''
  return card('Freeze', form({ action: request.link('/freeze', toQuery(subject)) }, freezeFields(request)), {
    id: 'freeze',
    about: `Refuses every call by ${whom}, from the next one on.${advice}`,
  })
}

export async function agentPage(request: OperatorRequest): Promise<View | undefined> {
  const { verifier, ledger } = request
  const subject = readSubject(request.fields)
  if (!subject) return undefined
  const { issuer, id, person, root } = subject
  const target = { ...subject, delegatedBy: root === undefined ? [] : [root] }
  await catchUp(ledger.sharedStore)
  const [usage, freezes, profile] = await Promise.all([
    ledger.store.count && verifier.usage(target),
    findFreezes(ledger, target),
    id === undefined ? undefined : findProfile(ledger.store, { issuer, id: root ?? id }),
  ])
  const now = Date.now()
  const freezeCards = freezes.map((freeze) =>
    card('Freeze in force', [
      facts([
        ['Stops', subjectName(freeze)],
        ['Reason', freezeReason(freeze, ledger.now())],
        ['Ends', freezeEnd(freeze, ledger.now())],
      ]),
      unfreezeButton(request, { ...freeze, root: freeze.id === root ? undefined : root }),
    ]),
  )
  const hasOwnFreeze = freezes.some((freeze) => freeze.id === id && freeze.person === person)
  const isPart = profile && (profile.id !== id || person !== undefined)
  const scope = isPart && html`Calls and refusals are those of ${named(profile.id)} as a whole.`
  return {
    title: describeSubject(subject),
    section: 'agents',
    content: [
      pageHeading(html`${subjectName(subject)} ${freezes.length > 0 && FROZEN}`, named(issuer)),
      id !== undefined &&
        !profile &&
        notice('warn', 'No call by this agent is on record. If you typed its names, check their spelling.'),
      html`<div class="halves"><div>${[
        freezeCards,
        usage && spendCard(usage),
        profile && refusalCards(profile, now),
      ]}</div><div>${[
        !hasOwnFreeze && freezeCard(request, subject),
        profile && [
          await callsCard(ledger.store, profile, now, scope),
          aboutCard(request, subject, profile, now),
        ],
      ]}</div></div>`,
    ],
  }
}
