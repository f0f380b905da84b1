import { Argument, type Command } from 'commander'
import { defineCommand, type Registration } from '../define.js'
import { quote } from '../io/shell.js'

/** What may follow one command. All of it is read from the program, so a new command needs nothing here. */
interface Place {
  /** Such as `trustlatch keys`. */
  path: string
  /** Subcommands, or the choices of an argument. Without any, files are offered. */
  words: { name: string; about: string }[]
  options: { names: string[]; about: string; takesValue: boolean; choices: readonly string[] }[]
}

function placesOf(command: Command, path: string): Place[] {
  const choices = command.registeredArguments.flatMap(({ argChoices = [] }) => argChoices)
  const words = [
    ...command.commands.map((child) => ({
      name: child.name(),
      about: child.summary() || child.description(),
    })),
    ...choices.map((name) => ({ name, about: name })),
  ]
  const options = command
    .createHelp()
    .visibleOptions(command)
    .map(({ short, long, description, required, argChoices = [] }) => ({
      names: [long, short].filter((name) => name !== undefined),
      about: description,
      takesValue: required,
      choices: argChoices,
    }))
  return [
    { path, words, options },
    ...command.commands.flatMap((child) => placesOf(child, `${path} ${child.name()}`)),
  ]
}

const pathsOf = (places: Place[]): string[] => places.map(({ path }) => `'${path}'`)

/** The arms of a `case "$place $previous"` for the options that take a value. */
function valueArms(places: Place[], action: (choices: readonly string[]) => string): string {
  return places
    .flatMap(({ path, options }) =>
      options
        .filter(({ takesValue }) => takesValue)
        .map(
          ({ names, choices }) =>
            `    ${names.map((name) => `'${path} ${name}'`).join('|')}) ${action(choices)} ;;`,
        ),
    )
    .join('\n')
}

function bash(places: Place[]): string {
  const arms = places.map(({ path, words, options }) => {
    const flags = options.flatMap(({ names }) => names).join(' ')
    return `    '${path}') offers=${quote(words.map(({ name }) => name).join(' '))} flags=${quote(flags)} ;;`
  })
  const offer = (list: string): string => `COMPREPLY=($(compgen -W ${list} -- "$current"))`
  return `_trustlatch() {
  local place=trustlatch current=\${COMP_WORDS[COMP_CWORD]} word offers flags
  COMPREPLY=()
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case "$place $word" in ${pathsOf(places).join('|')}) place="$place $word" ;; esac
  done
  case "$place \${COMP_WORDS[COMP_CWORD-1]}" in
${valueArms(places, (choices) => (choices.length > 0 ? `${offer(quote(choices.join(' ')))}; return` : 'return'))}
  esac
  case "$place" in
${arms.join('\n')}
  esac
  [[ $current == -* ]] && offers=$flags
  ${offer('"$offers"')}
}
complete -o default -F _trustlatch trustlatch
`
}

function zsh(places: Place[]): string {
  const list = (items: Place['words']): string =>
    items.map(({ name, about }) => quote(`${name}:${about}`)).join(' ')
  const arms = places.map(({ path, words, options }) => {
    const flags = options.flatMap(({ names, about }) => names.map((name) => ({ name, about })))
    return `    '${path}') offers=(${list(words)}) flags=(${list(flags)}) ;;`
  })
  return `#compdef trustlatch
_trustlatch() {
  local place=trustlatch word
  local -a offers flags
  for word in "\${(@)words[2,CURRENT-1]}"; do
    case "$place $word" in ${pathsOf(places).join('|')}) place="$place $word" ;; esac
  done
  case "$place \${words[CURRENT-1]}" in
${valueArms(places, (choices) => `${choices.length > 0 ? `compadd -- ${choices.join(' ')}` : '_files'}; return`)}
  esac
  case "$place" in
${arms.join('\n')}
  esac
  [[ \${words[CURRENT]} == -* ]] && offers=("\${flags[@]}")
  if (( \${#offers} )); then _describe trustlatch offers; else _files; fi
}
if [[ \${funcstack[1]} == _trustlatch ]]; then _trustlatch "$@"; else compdef _trustlatch trustlatch; fi
`
}

function fish(places: Place[]): string {
  const lines = places.flatMap(({ path, words, options }) => {
    const start = `complete -c trustlatch -n "__trustlatch_at '${path}'"`
    return [
      ...words.map(({ name, about }) => `${start} -f -a ${name} -d ${quote(about)}`),
      ...options.map(({ names, about, takesValue, choices }) => {
        const spellings = names.map((name) => name.replace(/^--/, '-l ').replace(/^-(.)$/, '-s $1')).join(' ')
        const value = choices.length > 0 ? ` -x -a ${quote(choices.join(' '))}` : takesValue ? ' -r' : ''
        return `${start} ${spellings}${value} -d ${quote(about)}`
      }),
    ]
  })
  return `function __trustlatch_at
  set -l place trustlatch
  for word in (commandline -opc)[2..-1]
    contains -- "$place $word" ${pathsOf(places).join(' ')}; and set place "$place $word"
  end
  test "$place" = "$argv[1]"
end
${lines.join('\n')}
`
}

const SHELLS = { bash, zsh, fish }

export const completions: Registration = (program, context) =>
  defineCommand({
    usage: 'completions',
    summary: 'Print tab completion for bash, zsh or fish',
    examples: [
      'completions bash >> ~/.bashrc',
      'completions zsh > "$fpath[1]/_trustlatch"',
      'completions fish > ~/.config/fish/completions/trustlatch.fish',
    ],
    flags: (command) =>
      command.addArgument(new Argument('<shell>', 'the shell').choices(Object.keys(SHELLS))),
    run({ out }, _flags, shell) {
      const script = SHELLS[shell as keyof typeof SHELLS](placesOf(program, 'trustlatch'))
      out.exact({ shell, script }, script)
    },
  })(program, context)
