export { type ApiKeysOptions, apiKeys } from './format.js'
export type { ApiKeyRecord } from './records.js'
