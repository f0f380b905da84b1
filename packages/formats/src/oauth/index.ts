export { oauth } from './format.js'
export type { IntrospectionOptions, OAuthClaims, OAuthClient, OAuthOptions } from './options.js'
