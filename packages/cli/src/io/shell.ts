import { basename, delimiter, dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Host } from './context.js'

/** One word of a POSIX shell's command line. */
export function quote(word: string): string {
  return /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`
}

export const commandLine = (words: readonly string[]): string => words.map(quote).join(' ')

/**
 * The words that start this program from another terminal, in any folder. Its bare name does that only after a global
 * install: npx and package scripts put `node_modules/.bin` on the PATH of their own child alone.
 */
export function ownCommand(host: Pick<Host, 'script' | 'env'>): string[] {
  const { script = fileURLToPath(new URL('../bin.js', import.meta.url)), env } = host
  if (basename(script) !== 'trustlatch') return ['node', script]
  const folder = dirname(script)
  const isOnPath = (env.PATH ?? '').split(delimiter).some((entry) => resolve(entry) === folder)
  return [isOnPath && basename(folder) !== '.bin' ? 'trustlatch' : script]
}
