import type { PendingApproval } from '@trustlatch/core'
import { defineCommand, type Registration } from '../define.js'
import { formatDate } from '../input/time.js'
import { EXIT, Failure } from '../io/failure.js'
import { type Line, table } from '../io/output.js'
import { withVerifier } from '../operator/connect.js'
import {
  byFlag,
  hintAtNextPage,
  type ListFlags,
  listFlags,
  operatorName,
  type StoreFlags,
  storeFlags,
} from '../operator/flags.js'

function describe({
  id,
  agent,
  onBehalfOf,
  method,
  path,
  amount,
  details,
  requestedAt,
}: PendingApproval): Line[] {
  const facts = table([
    ['agent', agent.id],
    ['root', agent.delegatedBy?.[0]],
    ['issuer', agent.issuer],
    ['for', onBehalfOf?.id],
    ['details', details && JSON.stringify(details)],
    ['asked', formatDate(requestedAt)],
    ['id', id],
  ])
  return [
    [['bold', `${amount.value} ${amount.currency}`], `  ${method} ${path}`],
    ...facts.map((line) => `  ${line}`),
  ]
}

export const approvals = defineCommand<ListFlags>({
  usage: 'approvals',
  summary: 'List the requests that wait for an approval, newest first',
  examples: ['approvals --redis redis://localhost'],
  flags: listFlags,

  run: (context, flags) =>
    withVerifier(context, flags, async (verifier) => {
      const pending = await verifier.approvals({ limit: flags.limit, after: flags.after })
      const lines = pending.flatMap((approval) => ['', ...describe(approval)]).slice(1)
      context.out.result(pending, pending.length > 0 ? lines : ['Nothing waits for an approval.'])
      hintAtNextPage(context, flags, pending)
    }),
})

function defineDecision(method: 'approve' | 'deny', state: string, summary: string): Registration {
  return defineCommand<StoreFlags & { by?: string }>({
    usage: `${method} <id>`,
    summary,
    details: 'The id is one that trustlatch approvals shows. It exits with 1 if there is nothing to decide.',
    examples: [`${method} "$id" --redis redis://localhost`],
    flags: (command) => byFlag(storeFlags(command)),

    run: (context, flags, id: string) =>
      withVerifier(context, flags, async (verifier) => {
        const by = operatorName(context, flags.by)
        if (!(await verifier[method](id.trim(), { by }))) {
          const message = 'No such request waits. It was decided before or has lapsed, or --prefix is wrong.'
          throw new Failure('not_found', message, EXIT.no)
        }
        context.out.result({ id, state, by }, [`The request is ${state}.`])
      }),
  })
}

export const approve = defineDecision(
  'approve',
  'approved',
  'Let an agent make a waiting request once, within an hour',
)
export const deny = defineDecision('deny', 'denied', 'Refuse a waiting request, and the same one for an hour')
