import type { Async } from '@trustlatch/core'
import { type Presenter, signRequest } from '@trustlatch/core/internal'

/** Sends a credential in a header of its own, with an `Agent-Signature` that covers it if the agent has a key. */
export function headerPresenter(name: string, value: () => Async<string>): Presenter {
  return {
    async present(request, key) {
      request.headers.set(name, await value())
      if (key) await signRequest(request, key, [name])
    },
  }
}
