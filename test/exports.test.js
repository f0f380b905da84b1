// Reads the source of every public entry point with the compiler, and so sees what a user's editor would show.
import { join, relative } from 'node:path'
import { SyntaxKind } from 'typescript/ast'
import { API, SymbolFlags } from 'typescript/sync'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { entries, root } from '../scripts/workspace.js'

const sourceOf = (module) => join(root, 'packages', `${module}.ts`)
const publicEntries = entries.filter(({ scoped }) => !scoped.endsWith('/internal'))

let api
let checker
/** The exported symbols of each entry point, by its name. */
const exported = new Map()

const original = (symbol) => (symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)

beforeAll(() => {
  api = new API({ cwd: root })
  const { options } = api.parseConfigFile(join(root, 'packages/core/tsconfig.json'))
  const paths = Object.fromEntries(entries.map((entry) => [entry.scoped, [sourceOf(entry.module)]]))
  const files = publicEntries.map((entry) => sourceOf(entry.module))
  const program = api.createProgram(files, { module: options.module, types: ['node'], paths })
  checker = program.getProject().checker
  for (const entry of publicEntries) {
    const file = checker.getSymbolAtLocation(program.getSourceFile(sourceOf(entry.module)))
    exported.set(entry.scoped, checker.getExportsOfModule(file).map(original))
  }
}, 120_000)

afterAll(() => api?.close())

const commentOf = (symbol) => checker.getDocumentationCommentOfSymbol(symbol)

const hasExample = (symbol) =>
  commentOf(symbol).includes('```') ||
  checker.getJsDocTagsOfSymbol(symbol).some(({ name }) => name === 'example')

/** Whether a user cannot see this part of a declaration: the body of a function, or a private member. */
const isHidden = (node) =>
  node.kind === SyntaxKind.Block ||
  node.name?.kind === SyntaxKind.PrivateIdentifier ||
  node.modifiers?.some(({ kind }) => kind === SyntaxKind.PrivateKeyword)

const fileOf = (symbol) => symbol.declarations[0]?.resolve().getSourceFile().fileName ?? ''

/** An interface that other packages add to has several symbols, so this identifies a type by where it is declared. */
const labelOf = (symbol) => `${symbol.name} in ${relative(root, fileOf(symbol))}`

/** The symbol of a name in a signature, if one of our packages declares it. */
function ownTypeAt(name) {
  const symbol = original(checker.getSymbolAtLocation(name))
  const isOurs = /^packages\/[^/]+\/src\//.test(relative(root, fileOf(symbol)))
  return isOurs && !(symbol.flags & SymbolFlags.TypeParameter) ? symbol : undefined
}

/** Our types that a symbol's declarations name. Of a type that is only extended, the members count instead. */
function typesUsedBy(symbol) {
  const used = []
  function visit(node) {
    if (isHidden(node)) return
    const name = node.kind === SyntaxKind.ExpressionWithTypeArguments ? node.expression : node.typeName
    const type = name && name.text !== 'const' ? ownTypeAt(name) : undefined
    if (type) used.push(...(node.parent.kind === SyntaxKind.HeritageClause ? typesUsedBy(type) : [type]))
    node.forEachChild(visit)
  }
  for (const declaration of symbol.declarations) visit(declaration.resolve())
  return used
}

describe.each(publicEntries.map(({ scoped }) => scoped))('%s', (name) => {
  it('has a doc comment on every export', () => {
    const undocumented = exported.get(name).filter((symbol) => commentOf(symbol).trim() === '')
    expect(undocumented.map((symbol) => symbol.name)).toEqual([])
  })

  it('has an example in a doc comment', () => {
    expect(exported.get(name).some(hasExample)).toBe(true)
  })

  it('uses only types that some entry point exports', () => {
    const importable = new Set([...exported.values()].flat().map(labelOf))
    const used = exported.get(name).flatMap(typesUsedBy).map(labelOf)
    expect(used.filter((label) => !importable.has(label))).toEqual([])
  })
})
