/**
 * A lower-case header name with only its letters and digits. CGI, WSGI, Rack and PHP give `X_Agent_Id` or `X.Agent.Id`
 * to an app under the same name as `X-Agent-Id`, so names are compared in this form.
 */
export const bareName = (name: string): string => name.replace(/[^a-z0-9]/g, '')

/** RFC 9110 section 7.6.1, and the header that goes with an offer of h2c. */
export const HOP_BY_HOP: readonly string[] = [
  'connection',
  'http2-settings',
  'keep-alive',
  'proxy-authenticate',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
]

/** The further headers that a `Connection` header reserves for this hop. */
export function connectionOptions(connection: string | undefined): readonly string[] {
  if (connection === undefined || connection === 'keep-alive' || connection === 'close') return []
  return connection.split(',').map((name) => name.trim().toLowerCase())
}
