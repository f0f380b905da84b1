// A GraphQL Yoga server whose mutations each have a rule and an amount of their own.
// It needs: npm install graphql graphql-yoga trustlatch
import { GraphQLError } from 'graphql'
import { createSchema, createYoga } from 'graphql-yoga'
import { createVerifier } from 'trustlatch'

const typeDefs = `
  type Query { me: String! }
  type Mutation {
    pay(to: String!, value: String!): String
    closeAccount: Boolean
  }`

/** Applies a rule to one field. One request may hold many mutations, and each is counted by itself. */
async function requireTrust({ trust }, rule) {
  const verdict = await trust.verify(rule)
  if (!verdict.allowed) throw new GraphQLError(verdict.detail, { extensions: { problem: verdict.problem } })
  return verdict
}

/** `options` are the verifier's. `bank.pay(to, value)` gives a receipt, or `undefined` if it declines. */
export function createApi(options, bank) {
  // Yoga's Request does not know the caller's address, so the callbacks are given Node's.
  const verifier = createVerifier({ ...options, client: (req) => ({ ip: req.socket.remoteAddress }) })
  const verdicts = new WeakMap()

  const agentTrust = {
    async onRequest({ request, serverContext, endResponse, fetchAPI }) {
      const verdict = await verifier.verify(
        request,
        { requireSignature: true },
        { native: serverContext.req },
      )
      if (verdict.allowed) verdicts.set(request, verdict)
      else endResponse(new fetchAPI.Response(await verdict.toResponse().text(), verdict))
    },
    onResponse: ({ request, response }) => verdicts.get(request)?.finish(response),
  }

  const Mutation = {
    async pay(_, { to, value }, context) {
      const purchase = await requireTrust(context, {
        minTrust: 'L2',
        scopes: ['payments:write'],
        amount: () => ({ value, currency: 'USD' }),
        approvalDetails: () => ({ to }),
      })
      // GraphQL answers 200 whatever happened, so the amount stays counted unless it is cancelled.
      const receipt = await bank.pay(to, value)
      if (receipt) return receipt
      await purchase.cancel()
      throw new GraphQLError('The bank declined the payment.')
    },
    async closeAccount(_, _args, context) {
      await requireTrust(context, { minTrust: 'L4' })
      return true
    },
  }

  const Query = { me: (_, _args, { trust }) => trust.agent.id }
  return createYoga({
    schema: createSchema({ typeDefs, resolvers: { Query, Mutation } }),
    plugins: [agentTrust],
    logging: 'warn',
    context: ({ request }) => ({ trust: verdicts.get(request) }),
  })
}
