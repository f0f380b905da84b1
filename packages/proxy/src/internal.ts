// What the command line needs. It is no public API: any release may change it.
export type { ConfigSource, Overrides } from './config/load.js'
export { type Connections, checkProxy, type RunningProxy, startProxy } from './service.js'
