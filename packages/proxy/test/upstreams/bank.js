// A service that prints each charge before it answers, so that the record survives a kill. Its argument is its port.
import { writeSync } from 'node:fs'
import { createServer } from 'node:http'
import { json } from 'node:stream/consumers'

const print = (value) => writeSync(1, `${JSON.stringify(value)}\n`)

const server = createServer(async (request, response) => {
  const charge = await json(request).catch(() => undefined)
  if (!charge) return
  print(charge)
  // The pause makes sure that a kill finds requests that were acted on and not yet answered.
  setTimeout(() => response.end(), 20)
})
server.listen(Number(process.argv[2]), '127.0.0.1', () => print({ port: server.address().port }))
