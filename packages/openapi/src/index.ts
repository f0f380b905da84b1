export type { SchemeCheck } from './alternatives.js'
export type { DocumentSource } from './document.js'
export { fromOpenApi, type OpenApiOptions, type OpenApiPolicy } from './policy.js'
