// Uses the console as a browser without a screen would: it reads a page's form, and posts it back.
const decodeEntities = (text) => text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
const attribute = (tag, name) => decodeEntities(new RegExp(` ${name}="([^"]*)"`).exec(tag)?.[1] ?? '')
const textOf = (markup) =>
  decodeEntities(markup.replace(/<[^>]*>/g, ' '))
    .replace(/\s+/g, ' ')
    .trim()

/** What the form in the page's content would send if nothing were touched. */
function fieldsIn(main) {
  const fields = {}
  for (const [tag] of main.matchAll(/<input [^>]*>/g)) {
    const isOff = tag.includes('type="checkbox"') && !tag.includes(' checked')
    if (!isOff) fields[attribute(tag, 'name')] = attribute(tag, 'value')
  }
  for (const [, tag, text] of main.matchAll(/(<textarea [^>]*>)\n([^<]*)/g))
    fields[attribute(tag, 'name')] = decodeEntities(text)
  for (const [, tag, options] of main.matchAll(/(<select [^>]*>)(.*?)<\/select>/g)) {
    fields[attribute(tag, 'name')] = attribute(
      /<option [^>]* selected/.exec(options)?.[0] ?? options,
      'value',
    )
  }
  return fields
}

/** The message at each field that is marked as wrong. */
function errorsIn(main) {
  const marked = main.matchAll(/name="(\w+)"[^>]*aria-invalid[\s\S]*?"field-error">([^<]*)/g)
  return Object.fromEntries(Array.from(marked, ([, name, message]) => [name, decodeEntities(message)]))
}

export function visitor(url, origin = url) {
  let cookie = ''

  async function request(path, init = {}, base = url) {
    const response = await fetch(base + path, {
      ...init,
      headers: { cookie, origin, ...init.headers },
      redirect: 'manual',
    })
    cookie = response.headers.get('set-cookie')?.split(';')[0] ?? cookie
    return response
  }
  const post = (path, fields, headers, base) =>
    request(path, { method: 'POST', body: new URLSearchParams(fields), headers }, base)

  async function toPage(path, response) {
    const location = response.headers.get('location')
    if (location) return open(location)
    const markup = await response.text()
    const main = markup.slice(markup.indexOf('<main'))
    const fields = fieldsIn(main)
    const action = attribute(/<form [^>]*method="post"[^>]*>/.exec(main)?.[0] ?? '', 'action')
    return {
      ...{
        path,
        markup,
        fields,
        action,
        status: response.status,
        text: textOf(main),
        errors: errorsIn(main),
      },
      /** The target of the link with this text, if there is one. */
      link(text) {
        const links = Array.from(main.matchAll(/(<a [^>]*>)([\s\S]*?)<\/a>/g))
        const found = links.find(([, , content]) => textOf(content) === text)
        return found && attribute(found[1], 'href')
      },
      /** Sends the form with these changes, to `replica` if that is given. */
      submit: async (changes, replica) =>
        toPage(action, await post(action, { ...fields, ...changes }, {}, replica)),
    }
  }
  const open = async (path) => toPage(path, await request(path))
  return { get: request, post, open, send: async (path, changes) => (await open(path)).submit(changes) }
}

export async function signIn(url, key, origin = url) {
  const session = visitor(url, origin)
  const { markup } = await session.send('/console/sign-in', { key })
  const csrf = /name="csrf" value="(.*?)"/.exec(markup)[1]
  return {
    ...session,
    csrf,
    post: (path, fields, headers) => session.post(path, { csrf, ...fields }, headers),
  }
}
