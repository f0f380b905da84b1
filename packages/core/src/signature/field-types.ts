// biome-ignore-all lint/suspicious/noTsIgnore: the error arises only in a user's project

// Exported signatures take the types of structured-headers from here. TypeScript's `node10` resolution cannot find that
// package, and only a directive in a doc comment is kept in our declarations.

/** @ts-ignore */
export type { Dictionary, Parameters } from 'structured-headers'
