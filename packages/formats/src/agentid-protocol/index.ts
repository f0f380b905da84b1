export { type AgentIdProtocolAgent, type AgentIdProtocolOptions, agentIdProtocol } from './format.js'
