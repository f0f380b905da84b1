// Returns the spend of a call whose tool only asked for more input.
//
// In revision 2026-07-28 that answer ends the request, and the client calls again. For an older client, the SDK asks
// for the input itself and runs the tool again within the same request, so the spend must stay until that has ended.
import type { Async, Check, Locals, Trust } from '@trustlatch/core'
import { assertOption, isObject } from '@trustlatch/core/internal'
import { isTrust } from './auth-info.js'

const VERSION_KEY = 'io.modelcontextprotocol/protocolVersion'

/** What is read of a handler's last argument, in either generation of the SDK. */
interface HandlerContext {
  authInfo?: { extra?: { trust?: unknown } }
  http?: Pick<HandlerContext, 'authInfo'>
  mcpReq?: { envelope?: Record<string, unknown> }
}

/** A call whose tool asked for input, and has not run since. */
interface Pause {
  trust: Trust<never>
  /** Present once `cancel` was called. It gives false if the tool had settled the spend itself. */
  cancelled?: Promise<boolean>
}

const pauses = new WeakMap<Locals, Pause>()

async function cancel(locals: Locals): Promise<void> {
  const pause = pauses.get(locals)
  if (!pause) return
  pause.cancelled ??= pause.trust.cancel()
  await pause.cancelled
}

/** The policy's part: when the request ends with its tool still waiting for input, the spend is returned. */
export const cancelIfPaused: Check = ({ locals }) => {
  return () => cancel(locals)
}

/** Throws if the spend is no longer counted, since the tool could then pay past every limit. */
async function resume(locals: Locals): Promise<void> {
  const cancelled = pauses.get(locals)?.cancelled
  if (cancelled && (await cancelled))
    throw new Error('This call ended when the tool asked for input. Call the tool again.')
  pauses.delete(locals)
}

function findTrust(context: HandlerContext | undefined): Trust<never> | undefined {
  const authInfo = context?.http?.authInfo ?? context?.authInfo
  // An anonymous caller spends nothing.
  if (authInfo === undefined) return undefined
  const trust = authInfo.extra?.trust
  assertOption(isTrust(trust), 'trackSpend needs the authInfo of toAuthInfo(agent, getTrust(request))')
  return trust
}

/**
 * Wraps a tool that may answer `input_required`, so that the call which only asks costs nothing: its amount, use and
 * approval are returned, and the confirmed call spends once. A tool that pays before it asks must first call
 * `commit()`. In a batch nothing is returned, because its calls share one spend.
 *
 * It needs `mcpPolicy`, and `toAuthInfo(agent, getTrust(request))`.
 *
 * ```ts
 * server.registerTool('refund', { inputSchema }, trackSpend(refund))
 * ```
 */
export function trackSpend<Input extends unknown[], Result>(
  toolHandler: (...input: Input) => Async<Result>,
): (...input: Input) => Promise<Result> {
  assertOption(typeof toolHandler === 'function', "trackSpend takes a tool's handler, which is a function")
  return async (...input) => {
    const context = input.at(-1) as HandlerContext | undefined
    const trust = findTrust(context)
    if (!trust) return toolHandler(...input)
    const { locals } = trust
    await resume(locals)
    const result = await toolHandler(...input)
    const isSingleCall = isObject(locals.mcpMessage)
    if (isSingleCall && isObject(result) && result.resultType === 'input_required') {
      pauses.set(locals, { trust })
      // The client may call again before this request has ended, so the amount must be back before it is answered.
      if (context?.mcpReq?.envelope?.[VERSION_KEY] !== undefined) await cancel(locals)
    }
    return result
  }
}
