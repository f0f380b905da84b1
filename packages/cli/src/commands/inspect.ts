import { Refusal } from '@trustlatch/core/internal'
import { defineCommand, TOKEN_FORMS } from '../define.js'
import { decodeChain, readArgument, tidyToken, tryGrantsOf } from '../input/token.js'
import { summarise, summaryLines } from '../io/grant-summary.js'
import { jsonLines } from '../io/output.js'

export const inspect = defineCommand({
  usage: 'inspect <token>',
  summary: 'Decode a token, without trusting it',
  details: TOKEN_FORMS,
  examples: ['inspect @agent.jwt'],

  async run(context, _flags, argument) {
    const text = await readArgument(context, argument)
    const chain = decodeChain(tidyToken(text))
    const grants = tryGrantsOf(chain)
    const problem = grants instanceof Refusal ? grants.detail : undefined
    const agent = problem ? undefined : await summarise(chain)
    const links = chain.map(({ header, payload }) => ({ header, claims: payload }))
    context.out.result({ verified: false, format: agent ? 'agent-trust' : 'jwt', agent, problem, links }, [
      [['yellow', 'NOT VERIFIED'], ': anyone could have written this. trustlatch verify checks it.'],
      '',
      ...(agent
        ? summaryLines(agent, context.seconds())
        : [`As it stands, it is no agent token. ${problem}`]),
      ...links.flatMap((link) => ['', ...jsonLines(link)]),
    ])
  },
})
