import { activity, adminPages } from 'trustlatch/admin'
import { createWorld, ISSUER } from '../../../test/support/world.js'

export const HOME = 'https://ops.example.com'
export const BOT = { issuer: ISSUER, id: 'bot' }

/** What a reader sees of a page's content, on one line. */
export const textOf = (markup) =>
  markup
    .slice(markup.indexOf('<main'))
    .replace(/<\/?(bdi|a|code)\b[^>]*>/g, '')
    .replace(/<[^>]*>/g, ' ')
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/\s+/g, ' ')

/** A decision about an agent, as a verifier gives it. */
export const decisionOf = (id, more) => ({
  allowed: true,
  enforced: true,
  agent: { issuer: ISSUER, id, trustLevel: 'L2', delegatedBy: [] },
  method: 'GET',
  path: '/data',
  ...more,
})

/** A verifier with `activity`, and its pages under `/admin`. */
export async function createApi({ store: given, pages: pageOptions, ...options } = {}) {
  const world = await createWorld()
  const store = given ?? world.options.store
  const seen = activity({ store })
  const verifier = world.verifier({ store, onDecision: seen, ...options })
  const pages = adminPages({ verifier, basePath: '/admin', authorize: () => 'on-call', ...pageOptions })
  const get = (target) => pages(new Request(`${HOME}/admin${target}`))
  const post = (target, fields = {}, headers = { origin: HOME }) =>
    pages(
      new Request(`${HOME}/admin${target}`, { method: 'POST', headers, body: new URLSearchParams(fields) }),
    )
  async function call(agent, rule) {
    const verdict = await verifier.verify(await agent.request(), rule)
    await verdict.finish?.(new Response())
    return verdict
  }
  return {
    world,
    store,
    seen,
    verifier,
    pages,
    get,
    call,
    read: async (target) => textOf(await (await get(target)).text()),
    post,
    /** Opens a page, and gives a function that presses its first Unfreeze button. */
    async findUnfreezeButton(target) {
      const form = /action="\/admin(\/unfreeze[^"]*)"><input [^>]*name="revision" value="([^"]*)"/
      const [, action, revision] = form.exec(await (await get(target)).text())
      return () => post(action.replace(/&(amp|#38);/g, '&'), { revision })
    },
    charge: (agent, value, details = {}) =>
      call(agent, {
        amount: () => ({ value, currency: 'USD' }),
        limits: { currency: 'USD', approvalAbove: '100' },
        approvalDetails: () => details,
      }),
  }
}

export const agentPath = (names) => `/agent?${new URLSearchParams(names)}`
