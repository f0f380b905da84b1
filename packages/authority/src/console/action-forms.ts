import type { ConsolePage, SignedInVisit } from './page.js'

/** The forms on the page of one agent or owner. Each does its work and leads back to that page. */
export function actionForms(
  kind: 'agent' | 'owner',
  actions: Record<string, (visit: SignedInVisit) => Promise<unknown>>,
): ConsolePage[] {
  return Object.entries(actions).map(
    ([name, act]): ConsolePage => ({
      method: 'POST',
      path: `/console/${kind}s/{id}/${name}`,
      summary: `The "${name}" form of an ${kind}'s page`,
      async handle(visit) {
        await act(visit)
        return `/console/${kind}s/${visit.c.req.param('id')}`
      },
    }),
  )
}
