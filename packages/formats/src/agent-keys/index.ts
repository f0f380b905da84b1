export { type AgentKeysOptions, agentKeys } from './format.js'
export type { PinnedAgent } from './pins.js'
