// What the command line needs. It is no public API: any release may change it.
export { MAX_DOCUMENT_BYTES } from './document.js'
export { listOperations, type OperationSummary } from './summary.js'
