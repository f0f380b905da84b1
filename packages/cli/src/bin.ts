#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8'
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
  // V8 takes a burst of long-lived connections as a reason to grow its young generation, by about 75 MB for a thousand.
  limitHeapGrowth: () => setFlagsFromString('--semi-space-growth-factor=1'),
  interrupted: ({ onHangUp } = {}) =>
    new Promise((resolve) => {
      for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => resolve())
      if (onHangUp) process.on('SIGHUP', onHangUp)
      else process.once('SIGHUP', () => resolve())
    }),
}).then((exitCode) => {
  process.exitCode = exitCode
})
