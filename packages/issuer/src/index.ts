export { createIssuer, type IssueOptions, type Issuer, type IssuerConfig } from './issuer.js'
