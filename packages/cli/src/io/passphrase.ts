import { createInterface } from 'node:readline'
import { Writable } from 'node:stream'
import type { Context } from './context.js'
import { Failure } from './failure.js'

const answers = new WeakMap<Context, Map<string, string>>()

/** Reads lines from the terminal without showing them. */
async function prompt({ host }: Context, questions: readonly string[]): Promise<string[]> {
  if (!host.stdin.isTTY) {
    throw new Failure(
      'passphrase_needed',
      'A passphrase is needed, and there is no terminal to ask on. Set TRUSTLATCH_PASSPHRASE.',
    )
  }
  const output = new Writable({ write: (_chunk, _encoding, done) => done() })
  const terminal = createInterface({ input: host.stdin, output, terminal: true, historySize: 0 })
  const lines = terminal[Symbol.asyncIterator]()
  try {
    const replies: string[] = []
    for (const question of questions) {
      host.stderr.write(question)
      const { value } = await lines.next()
      host.stderr.write('\n')
      if (!value) throw new Failure('passphrase_needed', 'No passphrase was given.')
      replies.push(value)
    }
    return replies
  } finally {
    terminal.close()
  }
}

/** The passphrase of `what`, from the environment or a prompt. It is asked for once, or twice if it is new. */
export async function passphraseFor(context: Context, what: string, isNew = false): Promise<string> {
  const known = answers.get(context) ?? new Map<string, string>()
  const given = context.host.env.TRUSTLATCH_PASSPHRASE || known.get(what)
  if (given) return given
  const questions = isNew ? [`New passphrase for ${what}: `, 'Again: '] : [`Passphrase for ${what}: `]
  const [first = '', second = first] = await prompt(context, questions)
  if (first !== second) throw new Failure('passphrase_wrong', 'The passphrases differ. Nothing was written.')
  answers.set(context, known.set(what, first))
  return first
}
