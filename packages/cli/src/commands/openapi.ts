import { defineCommand } from '../define.js'
import { readBytes } from '../input/text.js'
import { type Line, plural, table } from '../io/output.js'

export const openapi = defineCommand<{ strict?: boolean }>({
  usage: 'openapi <file>',
  summary: 'List the rule of each operation in an OpenAPI document',
  details: 'It reads Swagger 2.0 or OpenAPI 3.0 to 3.2 as YAML or JSON, from standard input for -.',
  examples: ['openapi openapi.yaml', 'openapi openapi.yaml --strict'],
  flags: (command) => command.option('--strict', 'exit with 1 if an operation is unguarded'),

  async run(context, { strict }, file) {
    const { out } = context
    const { listOperations, MAX_DOCUMENT_BYTES } = await import('@trustlatch/openapi/internal')
    const operations = listOperations(await readBytes(context, file, MAX_DOCUMENT_BYTES))
    const unguarded = operations.filter((operation) => operation.unguarded).length
    const lines = table(operations.map(({ method, path, rule }) => [method, path, rule]))
    out.result(
      { operations, unguarded },
      lines.map((line, row): Line => (operations[row]?.unguarded ? [['yellow', line]] : line)),
    )
    out.remark(`${plural(operations.length, 'operation')}, ${unguarded || 'none'} unguarded.`)
    if (operations.length === 0) out.warn('The document has nothing under "paths", so it guards nothing.')
    if (unguarded === 0) return
    out.remark(
      'Anyone may call an unguarded operation. Give it "security", or "security: []" if it is public.',
    )
    if (strict) context.sayNo()
  },
})
