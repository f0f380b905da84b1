export { type MolTrustOptions, molTrust } from './format.js'
