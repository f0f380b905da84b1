import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { publicNames, root } from '../scripts/workspace.js'
import { readPage } from './support/pages.js'
import { compile } from './support/typescript.js'

const STRICTEST = {
  exactOptionalPropertyTypes: true,
  noUncheckedIndexedAccess: true,
  noImplicitOverride: true,
  verbatimModuleSyntax: true,
  skipLibCheck: false,
}

const usages = readdirSync(join(root, 'test/types')).filter((name) => name.endsWith('.ts'))

const fileOf = (name) => `${name.replace(/\.ts$/, '').replace(/\W/g, '-')}.mts`

/** A program that compiles only if the entry point exports something, and nothing whose type is `any`. */
const probeOf = (name) => `
  import * as entry from '${name}'
  type Entry = typeof entry
  type Untyped = { [Name in keyof Entry]: 0 extends 1 & Entry[Name] ? Name : never }[keyof Entry]
  export const untyped: never = undefined as unknown as Untyped
  export const hasExports: [keyof Entry] extends [never] ? false : true = true`

describe("under the strictest compiler options, with the libraries' declarations checked", () => {
  const sources = Object.fromEntries([
    ...publicNames.map((name) => [fileOf(name), probeOf(name)]),
    ...usages.map((name) => [fileOf(name), readPage(`test/types/${name}`)]),
    ['mistake.mts', "import { createVerifier } from 'trustlatch'\ncreateVerifier({ minTrust: 'L5' })"],
  ])
  let errors
  const errorsIn = (name) => errors.filter(({ file }) => file === fileOf(name))

  beforeAll(async () => {
    errors = await compile(sources, STRICTEST)
  }, 180_000)

  it.each(publicNames)('%s has a type for every export', (name) => expect(errorsIn(name)).toEqual([]))

  it.each(usages)('test/types/%s compiles', (name) => expect(errorsIn(name)).toEqual([]))

  it('our own declarations have no error', () => {
    const isOurs = ({ file }) => !Object.hasOwn(sources, file) && !file.includes('node_modules/')
    expect(errors.filter(isOurs)).toEqual([])
  })

  it('our declarations do without NoInfer, which TypeScript has only from 5.4', () => {
    const declarations = readdirSync(join(root, 'dist'), { recursive: true }).filter((name) =>
      name.endsWith('.d.ts'),
    )
    expect(declarations.filter((name) => readPage(`dist/${name}`).includes('NoInfer<'))).toEqual([])
  })

  it('a mistake is found', () => expect(errorsIn('mistake')).toMatchObject([{ line: 2 }]))
})
