export { agentIdCredential } from './credential.js'
export { type AgentIdOptions, agentId } from './format.js'
