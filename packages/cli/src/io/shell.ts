/** One word of a POSIX shell's command line. */
export function quote(word: string): string {
  return /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`
}

export const commandLine = (words: readonly string[]): string => words.map(quote).join(' ')
