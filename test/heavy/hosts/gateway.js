// Stands in for Amazon API Gateway: an HTTP server that turns each request into an event for a Lambda handler.
import { isUtf8 } from 'node:buffer'
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]))

/** Version 1 is the event of a REST API. Version 2 is that of an HTTP API or a function URL. */
function toEvent({ method, url, headersDistinct, socket }, bytes, version) {
  const [, path, rawQuery = ''] = /^([^?]*)(?:\?(.*))?$/.exec(url)
  const parameters = new URLSearchParams(rawQuery)
  const query = Object.fromEntries([...parameters.keys()].map((name) => [name, parameters.getAll(name)]))
  // The gateway has the whole body, and passes on no framing.
  const { 'transfer-encoding': _chunked, 'content-length': _length, ...headers } = headersDistinct
  const isBase64Encoded = !isUtf8(bytes)
  const body = bytes.length > 0 ? bytes.toString(isBase64Encoded ? 'base64' : 'utf8') : undefined
  const context = { stage: '$default', domainName: headers.host[0] }
  const sourceIp = socket.remoteAddress
  if (version === 1) {
    return {
      httpMethod: method,
      path,
      headers: mapValues(headers, (values) => values.at(-1)),
      multiValueHeaders: headers,
      queryStringParameters: rawQuery ? mapValues(query, (values) => values.at(-1)) : null,
      multiValueQueryStringParameters: rawQuery ? query : null,
      body: body ?? null,
      isBase64Encoded,
      requestContext: { ...context, identity: { sourceIp } },
    }
  }
  return {
    version: '2.0',
    rawPath: path,
    rawQueryString: rawQuery,
    headers: mapValues(headers, (values) => values.join()),
    queryStringParameters: rawQuery ? mapValues(query, (values) => values.join()) : undefined,
    body,
    isBase64Encoded,
    requestContext: { ...context, http: { method, path, sourceIp } },
  }
}

export function gateway(handler, version) {
  return createServer({ maxHeaderSize: 64 * 1024 }, async (request, response) => {
    const bytes = await buffer(request).catch(() => undefined)
    if (!bytes) return
    const result = await handler(toEvent(request, bytes, version), {})
    const { 'transfer-encoding': _chunked, ...headers } = { ...result.headers, ...result.multiValueHeaders }
    response.writeHead(result.statusCode, headers)
    response.end(Buffer.from(result.body, result.isBase64Encoded ? 'base64' : 'utf8'))
  })
}
