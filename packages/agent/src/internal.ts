// What the sibling packages share. It is no public API: any release may change it.
export {
  AuthorityError,
  answerWalletChallenge,
  apply,
  type Enrolment,
  type EnrolOptions,
  enrol,
  requestWalletChallenge,
} from './authority.js'
export { DiscoveryError, findAuthority } from './find-authority.js'
