export { type SdJwtVcOptions, sdJwtVc } from './format.js'
export { type IssueSdJwtVcOptions, issueSdJwtVc } from './issue.js'
export { type PresentOptions, presentSdJwtVc } from './present.js'
