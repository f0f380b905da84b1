import { resolve } from 'node:path'
import type { Readable } from 'node:stream'
import { EXIT, Failure } from './failure.js'
import { Output, type Sink } from './output.js'

/** Everything that a command takes from its process, so that it can run without one. */
export interface Host {
  cwd: string
  env: Record<string, string | undefined>
  /** The path by which this program was started, which may be a link. Default: its own `bin.js`. */
  script?: string | undefined
  stdin: Readable & { isTTY?: boolean }
  stdout: Sink
  stderr: Sink
  /** Milliseconds since the epoch. */
  now(): number
  fetch: typeof fetch
  /** Keeps the heap of a command that serves many connections small. */
  limitHeapGrowth?(): void
  /** Settles when the user stops a command that would run for ever. With `onHangUp`, SIGHUP calls that instead. */
  interrupted(options?: { onHangUp?(): void }): Promise<void>
}

/** One run of one command. */
export class Context {
  readonly out: Output
  stateDir: string
  exitCode: number = EXIT.yes
  #stdinTaken = false

  constructor(readonly host: Host) {
    this.out = new Output(host)
    this.stateDir = this.path(host.env.TRUSTLATCH_DIR || '.trustlatch')
  }

  path(name: string): string {
    return resolve(this.host.cwd, name)
  }

  /** Unix seconds. */
  seconds(): number {
    return Math.floor(this.host.now() / 1000)
  }

  /** The command did its job, and the answer is no. */
  sayNo(): void {
    this.exitCode = EXIT.no
  }

  takeStdin(): Readable {
    if (this.#stdinTaken) throw new Failure('usage', 'Only one input can come from standard input (-).')
    this.#stdinTaken = true
    return this.host.stdin
  }
}
