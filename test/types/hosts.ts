import type { IncomingMessage } from 'node:http'
import { createVerifier, type Verifier } from 'trustlatch'
import { verifyAgentTrust } from 'trustlatch/express'
import { createAgentTrust, getAgent } from 'trustlatch/next'

declare const req: IncomingMessage
const request = new Request('https://api.example.com')

const verifier = createVerifier({
  client: (native: IncomingMessage) => ({ ip: native.socket.remoteAddress }),
})
await verifier.verify(request, { optional: (native) => native.httpVersion === '1.1' }, { native: req })
// @ts-expect-error `client` was written for Node's request.
await verifier.verify(request, {}, { native: request })
await verifier.verify(request, { optional: (native) => native.headers.has('cookie') })

// A verifier of any kind is a `Verifier`, and fits every adapter.
export const plain: Verifier[] = [
  verifier,
  createVerifier({ client: ({ headers }) => ({ ip: headers.get('x-ip') ?? '' }) }),
]
verifyAgentTrust({ verifier })

const guard = createAgentTrust({ verifier })
type Context = { params: Promise<{ id: string }> }
export const GET: (request: Request, context: Context) => Promise<Response> = guard(
  async (given, { params }: Context) => Response.json([getAgent(given).id, (await params).id]),
  { optional: (given) => given.headers.has('cookie') },
)
