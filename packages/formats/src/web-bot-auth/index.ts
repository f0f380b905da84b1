export { type WebBotAuthCredentialOptions, webBotAuthCredential } from './credential.js'
export { type WebBotAuthOptions, webBotAuth } from './format.js'
export type { Operator } from './operators.js'
