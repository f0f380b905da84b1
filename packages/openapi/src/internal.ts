// What the command line needs. It is no public API: any release may change it.
export { MAX_DOCUMENT_BYTES, readDocument } from './document.js'
export { listOperations, type OperationSummary } from './summary.js'
