import { Refusal } from '@trustlatch/core/extend'
import { isObject } from '@trustlatch/core/internal'
import type { Inspection } from '@trustlatch/formats/internal'
import { defineCommand, TOKEN_FORMS } from '../define.js'
import { readCredential } from '../input/credential.js'
import { formatExpiry } from '../input/time.js'
import { decodeChain, tryGrantsOf } from '../input/token.js'
import type { Context } from '../io/context.js'
import { summarise, summaryLines } from '../io/grant-summary.js'
import { jsonLines, type Line, table } from '../io/output.js'

const caution = (next: string): Line => [
  ['yellow', 'NOT VERIFIED'],
  `: anyone could have written this. ${next}`,
]

/** Those of the credential, or of a chain's last link. */
function disclosuresOf({ links, ...details }: Inspection['details']): Record<string, unknown>[] {
  const { disclosures } = Array.isArray(links) ? links.at(-1) : details
  return Array.isArray(disclosures) ? disclosures.filter(isObject) : []
}

function showOutside(context: Context, inspection: Inspection): void {
  const { format, subject, issuer, expiresAt, details } = inspection
  context.out.result({ verified: false, ...inspection }, [
    caution(`An API checks it with trustlatch/formats/${format}.`),
    '',
    ...table([
      ['format', format],
      ['subject', subject],
      ['issuer', issuer],
      ['expires', expiresAt === undefined ? undefined : formatExpiry(expiresAt, context.seconds())],
      ...disclosuresOf(details).map(({ name = '(list item)', value }) => [
        'discloses',
        `${name}: ${JSON.stringify(value)}`,
      ]),
      ['problem', typeof details.problem === 'string' ? details.problem : undefined],
    ]),
    '',
    ...jsonLines(details),
  ])
}

export const inspect = defineCommand({
  usage: 'inspect <token>',
  summary: 'Decode a token or an outside credential, without trusting it',
  details: `${TOKEN_FORMS} It may also be a request's header lines, a certificate or a signed message.`,
  examples: ['inspect @agent.jwt', 'inspect @agent.pem'],

  async run(context, _flags, argument) {
    const { token, outside } = await readCredential(context, argument)
    if (outside) return showOutside(context, outside.inspection)
    const chain = decodeChain(token)
    const grants = tryGrantsOf(chain)
    const problem = grants instanceof Refusal ? grants.detail : undefined
    const agent = problem ? undefined : await summarise(chain)
    const links = chain.map(({ header, payload }) => ({ header, claims: payload }))
    context.out.result({ verified: false, format: agent ? 'agent-trust' : 'jwt', agent, problem, links }, [
      caution('trustlatch verify checks it.'),
      '',
      ...(agent
        ? summaryLines(agent, context.seconds())
        : [`As it stands, it is no agent token. ${problem}`]),
      ...links.flatMap((link) => ['', ...jsonLines(link)]),
    ])
  },
})
