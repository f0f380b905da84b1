export { type Authority, createAuthority } from './authority.js'
export type { LevelOptions, LevelsOptions } from './lib/levels.js'
export type { AuthorityOptions, LogMethod } from './lib/settings.js'
