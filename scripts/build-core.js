// Writes the JavaScript of `@trustlatch/core`, for which tsc writes only the declarations.
import { join } from 'node:path'
import { bundleCore } from './bundle-core.js'
import { root } from './workspace.js'

await bundleCore(join(root, 'packages/core/dist'))
