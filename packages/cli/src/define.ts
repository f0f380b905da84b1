import { type Command, Option } from 'commander'
import type { Context } from './io/context.js'

/** Adds a command to the program, or to a group of commands. */
export type Registration = (parent: Command, context: Context) => void

export interface CommandSpec<Flags> {
  /** The name and arguments, such as `'renew <token>'`. */
  usage: string
  summary: string
  /** Follows the summary in the command's own help. */
  details?: string
  /** Command lines, less the leading `trustlatch`. */
  examples: readonly string[]
  /** Adds `--dir`, for a command that uses the issuer's state. */
  usesState?: boolean
  flags?(command: Command): unknown
  /** Prints with `context.out`. A negative verdict calls `context.sayNo()`; misuse throws a `Failure`. */
  run(context: Context, flags: Flags, ...args: string[]): Promise<void> | void
}

export const TOKEN_FORMS = 'The token is the argument itself, @FILE, or - for standard input.'

export function withExamples(command: Command, examples: readonly string[]): Command {
  const lines = examples.map((example) => `  trustlatch ${example}`)
  return command.addHelpText('after', `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.join('\n')}`)
}

/** A command, with the `--json` and the example that every one has. */
export function defineCommand<Flags>(spec: CommandSpec<Flags>): Registration {
  return (parent, context) => {
    const command = parent
      .command(spec.usage)
      .summary(spec.summary)
      .description([`${spec.summary}.`, spec.details].filter(Boolean).join(' '))
    spec.flags?.(command)
    if (spec.usesState) {
      command.addOption(
        new Option('--dir <dir>', "the issuer's state (default: $TRUSTLATCH_DIR, or .trustlatch)"),
      )
    }
    command.option('--json', 'print the result as JSON')
    withExamples(command, spec.examples).action(() => {
      const flags = command.opts()
      context.out.json = flags.json === true
      if (spec.usesState && flags.dir !== undefined) context.stateDir = context.path(flags.dir)
      return spec.run(context, flags as Flags, ...command.processedArgs)
    })
  }
}

/** A command that only holds others, such as `keys`. */
export function defineGroup(
  spec: Pick<CommandSpec<never>, 'usage' | 'summary' | 'examples'>,
  members: readonly Registration[],
): Registration {
  return (parent, context) => {
    const group = withExamples(parent.command(spec.usage).description(spec.summary), spec.examples)
    for (const register of members) register(group, context)
  }
}
