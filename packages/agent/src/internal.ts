// What the sibling packages share. It is no public API: any release may change it.
export { AuthorityError, type Enrolment, type EnrolOptions, enrol } from './authority.js'
