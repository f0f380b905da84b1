export { type McpAuthInfo, toAuthInfo } from './auth-info.js'
export { type McpPolicy, type McpPolicyOptions, mcpPolicy } from './policy.js'
export type { McpRule } from './rules.js'
export { trackSpend } from './track-spend.js'
