// What the command line reads of `activity`. This is no public API.
export { findProfile } from './activity/read.js'
export { findOwnFreeze, wouldShorten } from './pages/own-freeze.js'
