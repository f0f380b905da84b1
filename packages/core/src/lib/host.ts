// What can be told about the place where this process runs.

/** The variable of the environment by which each serverless host can be recognised. */
const SERVERLESS_HOSTS = {
  AWS_LAMBDA_FUNCTION_NAME: 'AWS Lambda',
  FUNCTION_TARGET: 'Google Cloud Functions',
  K_SERVICE: 'Cloud Run or Knative',
  FUNCTIONS_WORKER_RUNTIME: 'Azure Functions',
  VERCEL: 'Vercel',
  DENO_DEPLOYMENT_ID: 'Deno Deploy',
}

export function readVariable(name: string): string | undefined {
  try {
    return globalThis.process?.env[name]
  } catch {
    // Deno throws without the permission to read it.
    return undefined
  }
}

/** Deno would stop and ask for each variable that it has no permission to read. */
function mayRead(variable: string): boolean {
  const { Deno } = globalThis as { Deno?: { permissions?: { querySync?(name: object): { state: string } } } }
  return (Deno?.permissions?.querySync?.({ name: 'env', variable }).state ?? 'granted') === 'granted'
}

let found: { host: string | undefined } | undefined

/** The name of this process's host, if that is one which runs many copies and pauses each once it has answered. */
export function serverlessHost(): string | undefined {
  found ??= {
    host:
      globalThis.navigator?.userAgent === 'Cloudflare-Workers'
        ? 'Cloudflare Workers'
        : Object.entries(SERVERLESS_HOSTS).find(([name]) => mayRead(name) && readVariable(name))?.[1],
  }
  return found.host
}

/** Whether this is a worker of `node:cluster`, which PM2's cluster mode also uses. */
export function isClusterWorker(): boolean {
  const { process } = globalThis
  if (typeof process?.send !== 'function') return false
  const cluster = process.getBuiltinModule?.('node:cluster') as { isWorker?: boolean } | undefined
  return cluster?.isWorker === true
}
