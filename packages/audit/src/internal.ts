// What the command line builds on. It is no public API: any release may change it.
export type { Progress } from './log/read-lines.js'
