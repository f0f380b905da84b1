import { assertOption } from '@trustlatch/core/internal'
import { headerPresenter } from '../common/header-presenter.js'
import { HEADER } from './token.js'

/** The `credential` of an `AgentIdentity` that calls with an AgentID token. A function is asked for each request. */
export function agentIdCredential(token: string | (() => string | Promise<string>)): object {
  const advice = 'agentIdCredential needs an Agent-Trust-Score token, or a function that gives one'
  const check = (value: unknown): string => {
    assertOption(typeof value === 'string' && /^[\w-]+\.[\w-]+\.[\w-]+$/.test(value.trim()), advice)
    return value.trim()
  }
  if (typeof token !== 'function') check(token)
  return headerPresenter(HEADER, async () => check(typeof token === 'function' ? await token() : token))
}
