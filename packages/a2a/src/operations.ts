// The operations of A2A 1.0, and how each binding names them (section 5.3 of the specification).

/** The name of an operation in A2A 1.0, which is also its JSON-RPC method. */
export type A2aOperation =
  | 'SendMessage'
  | 'SendStreamingMessage'
  | 'GetTask'
  | 'ListTasks'
  | 'CancelTask'
  | 'SubscribeToTask'
  | 'CreateTaskPushNotificationConfig'
  | 'ListTaskPushNotificationConfigs'
  | 'GetTaskPushNotificationConfig'
  | 'DeleteTaskPushNotificationConfig'
  | 'GetExtendedAgentCard'

interface Names {
  /** The JSON-RPC method in version 0.3, which a server may still take. */
  formerMethod?: string
  /** The REST binding's methods, and its path as a regular expression. */
  methods: readonly string[]
  path: string
}

const TASK = '/tasks/[^/]+'
const CONFIGS = `${TASK}/pushNotificationConfigs`

const NAMES: Readonly<Record<A2aOperation, Names>> = {
  SendMessage: { formerMethod: 'message/send', methods: ['POST'], path: '/message:send' },
  SendStreamingMessage: { formerMethod: 'message/stream', methods: ['POST'], path: '/message:stream' },
  GetTask: { formerMethod: 'tasks/get', methods: ['GET'], path: `${TASK}(?<!:subscribe)` },
  ListTasks: { methods: ['GET'], path: '/tasks' },
  CancelTask: { formerMethod: 'tasks/cancel', methods: ['POST'], path: `${TASK}:cancel` },
  SubscribeToTask: { formerMethod: 'tasks/resubscribe', methods: ['GET', 'POST'], path: `${TASK}:subscribe` },
  CreateTaskPushNotificationConfig: {
    formerMethod: 'tasks/pushNotificationConfig/set',
    methods: ['POST'],
    path: CONFIGS,
  },
  ListTaskPushNotificationConfigs: {
    formerMethod: 'tasks/pushNotificationConfig/list',
    methods: ['GET'],
    path: CONFIGS,
  },
  GetTaskPushNotificationConfig: {
    formerMethod: 'tasks/pushNotificationConfig/get',
    methods: ['GET'],
    path: `${CONFIGS}/[^/]+`,
  },
  DeleteTaskPushNotificationConfig: {
    formerMethod: 'tasks/pushNotificationConfig/delete',
    methods: ['DELETE'],
    path: `${CONFIGS}/[^/]+`,
  },
  GetExtendedAgentCard: {
    formerMethod: 'agent/getAuthenticatedExtendedCard',
    methods: ['GET'],
    path: '/(?:extendedAgentCard|(?<=^/v1/)card)',
  },
}

export const OPERATIONS = Object.keys(NAMES) as readonly A2aOperation[]

/** Each path may follow one more segment, which is a tenant or version 0.3's `/v1`. */
function compileRoutes(flags: string): (method: string, path: string) => A2aOperation[] {
  const routes = OPERATIONS.map((operation) => {
    const { methods, path } = NAMES[operation]
    return { operation, methods, pattern: new RegExp(`^(?:/[^/]+)?${path}$`, flags) }
  })
  return (method, path) =>
    routes
      .filter(({ methods, pattern }) => methods.includes(method) && pattern.test(path))
      .map(({ operation }) => operation)
}

const matchExactly = compileRoutes('')
const matchInAnyCase = compileRoutes('i')

/** A semicolon, or an escape of a slash, a backslash, a percent sign or a character that may end the path. */
const MOVES_SEGMENTS = /;|%(?:2f|5c|25|3b|3f|23|[01][\da-f])/i

function decode(path: string): string | undefined {
  try {
    return decodeURIComponent(path)
  } catch {
    return undefined
  }
}

export function rpcOperation(method: string): A2aOperation | undefined {
  return OPERATIONS.find((operation) => method === operation || method === NAMES[operation].formerMethod)
}

/**
 * The operation at `path`, which is what follows `restPath`. There is none if routers could disagree, as they do about
 * `/tasks/1:SUBSCRIBE`, or about `/tasks/tasks`, which is one task or a tenant's list.
 */
export function restOperation(method: string, path: string): A2aOperation | undefined {
  const decoded = decode(path)
  if (decoded === undefined || MOVES_SEGMENTS.test(path)) return undefined
  // Routers answer HEAD with the handler for GET.
  const routedAs = method === 'HEAD' ? 'GET' : method
  const exact = matchExactly(routedAs, path)
  const readings = new Set([...exact, ...matchInAnyCase(routedAs, decoded.toLowerCase())])
  return readings.size === 1 ? exact[0] : undefined
}
