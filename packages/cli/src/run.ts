import { CommanderError } from 'commander'
import { authorityFailure } from './io/authority-failure.js'
import { Context, type Host } from './io/context.js'
import { EXIT, Failure, toFailure } from './io/failure.js'
import { createProgram } from './program.js'

/** Runs one command line, and gives its exit code. It never rejects, and never shows a stack. */
export async function run(args: readonly string[], host: Host): Promise<number> {
  const context = new Context(host)
  try {
    await createProgram(context).parseAsync(args, { from: 'user' })
    return context.exitCode
  } catch (error) {
    if (!(error instanceof CommanderError))
      return report(authorityFailure(error) ?? toFailure(error), context)
    if (error.exitCode === 0) return EXIT.yes
    if (error.code === 'commander.help') return EXIT.misuse
    // The line did not parse, so no command has seen its `--json`.
    context.out.json = args.includes('--json')
    // What follows the `=` of an unknown option may be a secret.
    const message = error.message.replace(/^error: /, '').replace(/^(unknown option '[^=]*)=.*'/, "$1'")
    return report(new Failure('usage', `${message.replace('\n', ' ')} (--help shows an example)`), context)
  }
}

/** A message may quote an argument, and a secret may have been typed as the wrong one. */
function withoutSecrets(message: string): string {
  return message
    .replace(/-----BEGIN[^']*/g, '<PEM>')
    .replace(/("d\\*"\s*:\s*\\*")[^"]*/g, '$1<key>')
    .replace(/eyJ[\w-]{8,}\.[\w.,~-]*/g, '<token>')
    .replace(/\btlc_[\w-]+/g, '<code>')
    .replace(/(:\/\/)[^\s/]+@/g, '$1<password>@')
}

function report({ code, message, exitCode }: Failure, { out }: Context): number {
  const text = withoutSecrets(message)
  out.error(text)
  if (out.json) out.result({ error: { code, message: text } }, [])
  return exitCode
}
