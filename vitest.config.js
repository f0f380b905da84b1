import { join } from 'node:path'
import { defineConfig } from 'vitest/config'
import { entries, root } from './scripts/workspace.js'

// Tests import the packages by their public names and get the source.
const alias = entries.flatMap(({ scoped, subpath, module }) =>
  [scoped, ...(subpath ? [`trustlatch${subpath.slice(1)}`] : [])].map((name) => ({
    find: new RegExp(`^${name}$`),
    replacement: join(root, 'packages', `${module}.ts`),
  })),
)

// packages/nest must get the same copy as the NestJS of its tests, which is not in the default install.
alias.push({
  find: /^@nestjs\/(common|core)$/,
  replacement: join(root, 'test/heavy/nest/node_modules/@nestjs/$1/index.js'),
})

export default defineConfig({
  resolve: { alias },
  test: {
    include: ['test/**/*.test.{js,ts}', 'packages/*/test/**/*.test.{js,ts}', 'examples/*/*.test.{js,ts}'],
    setupFiles: ['test/support/setup.js'],
    // Test files share a worker's modules, which saves loading the frameworks again for each.
    isolate: false,
    maxWorkers: 2,
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Measured only with `--coverage`, as `.ci/run` does.
    coverage: {
      include: ['packages/core/src/**/*.ts'],
      reporter: ['text', 'html'],
      thresholds: { lines: 95 },
    },
  },
})
