// What @trustlatch/oid4vc and the command line share with the formats. It is no public API.

export * from '../common/did.js'
export * from '../common/did-key.js'
export * from '../common/format-options.js'
export * from '../sd-jwt-vc/issuers.js'
export * from '../sd-jwt-vc/key-binding.js'
export * from '../sd-jwt-vc/sd-jwt.js'
export * from '../sd-jwt-vc/select.js'
export * from '../sd-jwt-vc/w3c-credential.js'
export * from './recognise.js'
