import fc from 'fast-check'
import { expect, it } from 'vitest'
import { PathTree, toShape } from '../src/path-tree.ts'

it('finds exactly the templates that a regular expression for each would', () => {
  const joined = (...units) => fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 4 })
  const paths = (segment) => fc.array(segment, { minLength: 1, maxLength: 2 })
  const templates = fc.array(
    paths(joined('a', 'b', '{}')).map((segments) => segments.join('/')),
    { minLength: 20, maxLength: 40 },
  )
  fc.assert(
    fc.property(templates, paths(joined('a', 'b')), (all, path) => {
      const tree = new PathTree()
      for (const template of all) tree.add(toShape(template), template)
      const found = new Set()
      tree.collect(path, found)
      const fit = (template) => new RegExp(`^${template.replaceAll('{}', '[^/]*')}$`).test(path.join('/'))
      expect(found).toEqual(new Set(all.filter(fit)))
    }),
  )
})
