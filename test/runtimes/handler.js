import { cases } from './cases.js'

let app

/** Runs the case that `/run?name=` names. Any other request is for the app that the running case serves. */
export async function handle(request, env, context) {
  const { origin, pathname, searchParams } = new URL(request.url)
  if (pathname !== '/run') return app.fetch(request, env, context)
  try {
    await cases[searchParams.get('name')]({
      url: origin,
      serve(next) {
        app = next
      },
    })
    return new Response('passed')
  } catch (error) {
    return new Response(`${error}\n${error?.stack}`)
  }
}
