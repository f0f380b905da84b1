export type { Anchor } from './anchors.js'
export {
  type AgentPassCa,
  type AgentPassCaOptions,
  type AgentPassIssueOptions,
  createAgentPassCa,
} from './authority.js'
export { agentPassCredential } from './credential.js'
export type { AgentPassOids } from './extensions.js'
export { type AgentPassOptions, agentPass } from './format.js'
