// The life of a proxy: it starts, reloads its rules, and stops.
import { isDeepStrictEqual } from 'node:util'
import { type Activity, activity } from '@trustlatch/admin'
import { type AuditLog, auditLog } from '@trustlatch/audit'
import { type Logger, memoryStore, type Store } from '@trustlatch/core'
import { describeError, SetupError } from '@trustlatch/core/internal'
import { pino } from 'pino'
import { assemble, type Resources } from './assemble.js'
import { type Config, type FixedConfig, readConfig } from './config/config.js'
import type { RuleSummary } from './config/describe.js'
import type { ConfigSource } from './config/load.js'
import { at, ConfigError } from './config/place.js'
import { createHealthHandler } from './http/health.js'
import { Listener } from './http/listener.js'

interface RedisConnection {
  store: Store
  /** With no password. */
  address: string
  isConnected(): boolean
  close(): void
}

/** What a running proxy is connected to. */
export interface Connections {
  /** Is given the log, one JSON line at a time. */
  log: { write(line: string): unknown }
  openRedis(
    url: string,
    options: { prefix: string | undefined; logger: Logger; onError(reason: string): void },
  ): Promise<RedisConnection>
}

export interface RunningProxy {
  url: string
  healthUrl: string | undefined
  /** Reads the configuration again, and gives whether it is in force. A bad one is logged, and changes nothing. */
  reload(): Promise<boolean>
  /** Lets the requests under way finish, seals the audit log, and closes every connection. */
  close(): Promise<void>
}

const MEMORY_WARNING =
  'the store is in memory, so a restart forgets every total, use and signature seen, each replica counts alone, and no command can freeze an agent or approve a request. Set redis for production'

const SILENT: Logger = { info() {}, warn() {}, error() {} }

/** Gives every mistake one form, which begins with the name of the file. */
async function withFileNameInErrors<T>({ file }: ConfigSource, work: () => Promise<T>): Promise<T> {
  try {
    return await work()
  } catch (error) {
    if (!(error instanceof ConfigError || error instanceof SetupError)) throw error
    throw new SetupError(`${file ? `${file}: ` : ''}${error.message.replace(/^trustlatch: /, '')}`)
  }
}

/** Reads the configuration, and has the verifier check its part, before anything is opened. */
function readChecked(source: ConfigSource): Promise<Config> {
  return withFileNameInErrors(source, async () => {
    const config = await readConfig(source)
    assemble(config, { store: memoryStore(), logger: SILENT, recorders: [] })
    return config
  })
}

/** Checks the configuration as a start would, but connects to nothing. Gives each rule in words. */
export async function checkProxy(
  source: ConfigSource,
): Promise<{ upstream: string; mode: string; rules: RuleSummary[]; warnings: string[] }> {
  const { upstream, verifier, summary, fixed } = await readChecked(source)
  const warnings = fixed.redis === undefined ? [MEMORY_WARNING] : []
  return { upstream: upstream.origin, mode: verifier.mode ?? 'enforce', rules: summary, warnings }
}

function assertSameFixed(running: FixedConfig, next: FixedConfig): void {
  const keys = Object.keys(running) as (keyof FixedConfig)[]
  const changed = keys.find((key) => !isDeepStrictEqual(running[key], next[key]))
  if (changed)
    throw new SetupError(`${changed} cannot change in a reload. Restart the proxy, or change it back`)
}

async function listen(listener: Listener, host: string, port: number, setting: string): Promise<string> {
  return listener.listen(host, port).catch((error: NodeJS.ErrnoException) => {
    const reason = error.code === 'EADDRINUSE' ? 'it is in use' : (error.code ?? error.message)
    throw new SetupError(
      `cannot listen on port ${port} of ${host}: ${reason}. Set another host or ${setting}`,
    )
  })
}

/** Starts a proxy. It rejects, with nothing left open, for a mistake in the configuration or a Redis that is down. */
export async function startProxy(source: ConfigSource, connections: Connections): Promise<RunningProxy> {
  let config = await readChecked(source)
  const { fixed } = config
  const logger = pino({ level: config.logLevel }, connections.log)
  let redis: RedisConnection | undefined
  let audit: AuditLog | undefined
  let recentCalls: Activity | undefined
  let resources: Resources
  let handler: ReturnType<typeof assemble>
  let closing: Promise<void> | undefined

  const main = new Listener((incoming, response) => handler(incoming, response))
  const health = new Listener(
    createHealthHandler(() =>
      closing ? 'stopping' : redis?.isConnected() === false ? 'store_unavailable' : undefined,
    ),
  )

  function apply(next: Config): void {
    handler = assemble(next, resources)
    const { request, connect, response, stream } = next.timeouts
    main.server.requestTimeout = Math.ceil(request * 1000)
    // Once the upstream has sent all, nothing else bounds the wait for a caller who has stopped reading.
    main.server.timeout = Math.ceil((request + connect + response + stream) * 1000)
    main.server.headersTimeout = Math.min(60_000, main.server.requestTimeout)
    logger.level = next.logLevel
    config = next
  }

  async function reload(): Promise<boolean> {
    try {
      const next = await readChecked(source)
      assertSameFixed(fixed, next.fixed)
      apply(next)
      logger.info({ rules: next.summary.length }, 'reloaded the configuration')
      return true
    } catch (error) {
      const reason =
        error instanceof Error ? error.message.replace(/^trustlatch: /, '') : describeError(error)
      logger.error({ error: reason }, 'could not reload the configuration, so the old one stays in force')
      return false
    }
  }

  async function close(): Promise<void> {
    const cutOff = await main.close(config.timeouts.shutdown * 1000)
    if (cutOff > 0) logger.warn({ requests: cutOff }, 'cut off the requests that did not finish in time')
    await health.close(0)
    await recentCalls?.flush()
    redis?.close()
    await audit?.close()
  }

  try {
    if (fixed.redis !== undefined) {
      const onError = (reason: string) => logger.error({ error: reason }, 'the connection to Redis failed')
      redis = await connections.openRedis(fixed.redis, { prefix: fixed.prefix, logger, onError })
      // `trustlatch admin` lists the agents from this record. It could not read one in this process's memory.
      recentCalls = activity({ store: redis.store, logger })
    }
    const onError = (error: Error) => logger.error({ error: describeError(error) }, 'the audit log failed')
    const { audit: options } = fixed
    audit =
      options &&
      (await withFileNameInErrors(source, async () => at('audit', () => auditLog({ ...options, onError }))))
    const recorders = [audit, recentCalls].filter((recorder) => recorder !== undefined)
    // One store serves every version of the rules, so a reload resets no total and forgets no signature.
    resources = { store: redis?.store ?? memoryStore(), logger, recorders }
    apply(config)
    const url = await listen(main, fixed.host, fixed.port, 'port')
    const healthUrl =
      fixed.healthPort === undefined
        ? undefined
        : await listen(health, fixed.host, fixed.healthPort, 'healthPort')
    for (const { server } of [main, health])
      server.on('error', (error) =>
        logger.error({ error: describeError(error) }, 'could not accept a connection'),
      )

    if (!redis) logger.warn(MEMORY_WARNING)
    const { upstream, verifier } = config
    logger.info(
      {
        url,
        healthUrl,
        upstream: upstream.origin,
        mode: verifier.mode ?? 'enforce',
        store: redis?.address ?? 'memory',
      },
      'listening',
    )

    // Reloads take turns, so that an older file cannot replace a newer one.
    let reloading = Promise.resolve(true)
    return {
      url,
      healthUrl,
      reload() {
        reloading = reloading.then(reload)
        return reloading
      },
      close() {
        if (!closing) logger.info('stopping')
        closing ??= close()
        return closing
      },
    }
  } catch (error) {
    await close()
    throw error
  }
}
