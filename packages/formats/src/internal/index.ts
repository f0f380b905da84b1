// What @trustlatch/oid4vc shares with the formats, since it verifies the same credentials. It is no public API.
export * from '../sd-jwt-vc/issuers.js'
export * from '../sd-jwt-vc/key-binding.js'
export * from '../sd-jwt-vc/sd-jwt.js'
export * from '../sd-jwt-vc/select.js'
export * from '../sd-jwt-vc/w3c-credential.js'
export * from '../shared/did.js'
export * from '../shared/did-key.js'
export * from '../shared/format-options.js'
