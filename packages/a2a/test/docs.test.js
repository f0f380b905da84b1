import { it } from 'vitest'
import { runPage } from '../../../test/support/pages.js'

it('docs/a2a.md has examples that run', () => runPage('docs/a2a.md', { cwd: 'packages/a2a' }))
