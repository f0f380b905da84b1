export { fromOpenApi, type OpenApiOptions, type OpenApiPolicy } from './policy.js'
