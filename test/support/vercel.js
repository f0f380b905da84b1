import { PassThrough } from 'node:stream'
import { buffer } from 'node:stream/consumers'

/** Stands in for the helpers of Vercel's Node runtime, which drain a body, parse it, and play it again to listeners. */
export const behindVercel = (listener) => async (req, res) => {
  const bytes = await buffer(req)
  const replay = new PassThrough().end(bytes)
  const on = req.on.bind(req)
  req.on = (event, callback) =>
    event === 'data' || event === 'end' ? replay.on(event, callback) : on(event, callback)
  req.read = replay.read.bind(replay)
  if (req.headers['content-type'] === 'application/json') req.body = JSON.parse(bytes)
  listener(req, res)
}
