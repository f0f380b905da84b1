#!/usr/bin/env node
import { run } from './run.js'

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
})

void run(process.argv.slice(2), {
  cwd: process.cwd(),
  env: process.env,
  script: process.argv[1],
  get stdin() {
    return process.stdin
  },
  stdout: process.stdout,
  stderr: process.stderr,
  now: () => Date.now(),
  fetch: (...args) => fetch(...args),
  interrupted: ({ onHangUp } = {}) =>
    new Promise((resolve) => {
      for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => resolve())
      if (onHangUp) process.on('SIGHUP', onHangUp)
      else process.once('SIGHUP', () => resolve())
    }),
}).then((exitCode) => {
  process.exitCode = exitCode
})
