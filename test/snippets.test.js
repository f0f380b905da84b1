// Compiles the manual's snippets as strict TypeScript. A page's `js` blocks are one program, and so are its `ts` blocks.
import { beforeAll, expect, it } from 'vitest'
import { heavyFolders } from '../scripts/workspace.js'
import { describeWith } from './support/needs.js'
import { manualPages, packagePages, readPage } from './support/pages.js'
import { compile, dependenciesOf, importable } from './support/typescript.js'

/** Another project's package has no declarations. */
const UNTYPED_PACKAGE = 'TS7016'

/** The snippet imports a file of the reader's own project, or of an example. */
const OWN_FILE = /^Cannot find module '\./

/** A parameter has no annotation. A `js` block cannot have one, since it also runs as JavaScript. */
const UNTYPED_PARAMETER = ['TS7006', 'TS7019', 'TS7031']

/** The page with all but its blocks in `language` left blank, so that an error has the page's line number. */
function programOf(page, language) {
  let current
  const lines = readPage(page)
    .split('\n')
    .map((line) => {
      if (!line.startsWith('```')) return current === language ? line : ''
      current = line.slice(3).split(' ')[0]
      return ';'
    })
  return lines.join('\n')
}

const programs = [...manualPages, ...packagePages]
  .flatMap((page) => ['js', 'ts'].map((language) => ({ page, language, text: programOf(page, language) })))
  .filter(({ text }) => /\w/.test(text))
  .map((program, index) => ({ ...program, file: `page-${index}.mts` }))

/** The folder of `test/heavy` that has a package which the program imports, if it is not installed. */
function missingFolder({ text }) {
  const isMissing = (name) => !importable.has(name) && new RegExp(`from '${name}['/]`).test(text)
  return heavyFolders.find((folder) => dependenciesOf(`test/heavy/${folder}`).some(isMissing))
}

let errors

beforeAll(async () => {
  const sources = Object.fromEntries(programs.map(({ file, text }) => [file, text]))
  errors = await compile(sources, { skipLibCheck: true, experimentalDecorators: true })
  expect(errors.filter(({ file }) => !Object.hasOwn(sources, file))).toEqual([])
}, 180_000)

for (const program of programs) {
  const { page, language } = program
  const missing = missingFolder(program)
  const excused = [UNTYPED_PACKAGE, ...(language === 'js' ? UNTYPED_PARAMETER : [])]
  describeWith(!missing, `npm run heavy -- ${missing}`, `the ${language} snippets of ${page}`, () => {
    it('compile', () => {
      const own = errors.filter(
        ({ file, code, message }) =>
          file === program.file && !excused.includes(code) && !OWN_FILE.test(message),
      )
      expect(own.map(({ line, code, message }) => `${page}:${line} ${code} ${message}`).join('\n')).toBe('')
    })
  })
}
