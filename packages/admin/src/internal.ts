// What the command line reads of `activity`. This is no public API.
export { findProfile } from './activity/read.js'
