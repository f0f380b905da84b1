export { type Authority, createAuthority } from './authority.js'
export type { AuthorityOptions } from './settings.js'
