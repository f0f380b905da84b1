import { isUtf8 } from 'node:buffer'
import { defineCommand } from '../define.js'
import { addRequestFlags, type Draft, type RequestFlags, readRequest } from '../input/request-flags.js'
import type { Context } from '../io/context.js'
import { Failure } from '../io/failure.js'
import { commandLine } from '../io/shell.js'

interface Flags extends RequestFlags {
  curl?: boolean
}

/** The arguments that make curl send exactly `body`, if there are any. */
function bodyArguments(
  context: Context,
  data: string | undefined,
  body: Buffer | undefined,
): string[] | undefined {
  if (!body) return []
  if (data?.startsWith('@') && data !== '@-') return ['--data-binary', `@${context.path(data.slice(1))}`]
  return isUtf8(body) && !/[^\P{Cc}\n]/u.test(body.toString()) ? ['--data-raw', body.toString()] : undefined
}

function curlLine({ method, url }: Draft, headers: Record<string, string>, body: readonly string[]): string {
  return commandLine([
    'curl',
    ...(method === 'HEAD' ? ['--head'] : method === 'GET' ? [] : ['-X', method]),
    ...(/[[\]{}]/.test(url.href) ? ['--globoff'] : []),
    url.href,
    // To curl, `name:` removes a header and `name;` sends it empty.
    ...Object.entries(headers).flatMap(([name, value]) => ['-H', value ? `${name}: ${value}` : `${name};`]),
    ...body,
  ])
}

export const sign = defineCommand<Flags>({
  usage: 'sign <url>',
  summary: 'Print the headers for one request, or a curl line',
  examples: ['sign https://api.example.com/orders --token @agent.jwt --key agent.key --curl'],
  flags: (command) =>
    addRequestFlags(command).option('--curl', 'print a whole curl command, for a POSIX shell'),

  async run(context, flags, target) {
    const draft = await readRequest(context, flags, target)
    const { agent, ...request } = draft
    const headers = await agent.sign(request)
    const body = bodyArguments(context, flags.data, draft.body)
    const curl = body && curlLine(draft, headers, body)
    if (flags.curl && !curl)
      throw new Failure('usage', 'This body cannot go on a command line. Give it as -d @FILE.')
    const lines = flags.curl ? [curl] : Object.entries(headers).map(([name, value]) => `${name}: ${value}`)
    context.out.exact({ method: draft.method, url: draft.url.href, headers, curl }, `${lines.join('\n')}\n`)
    if (flags.key !== undefined) context.out.remark('The signature is good for one request, within a minute.')
  },
})
