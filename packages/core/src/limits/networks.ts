/** A range of addresses. IPv4 is held in its IPv6-mapped form, which is how a dual-stack socket reports it. */
export interface AddressRange {
  first: bigint
  hostBits: bigint
}

const MAPPED = 0xffffn << 32n

function parseIpv4(text: string): bigint | undefined {
  const parts = text.split('.')
  // A leading zero means octal to some parsers, so it is not guessed at.
  if (parts.length !== 4 || !parts.every((part) => /^(0|[1-9]\d{0,2})$/.test(part) && Number(part) < 256)) {
    return undefined
  }
  return parts.reduce((address, part) => (address << 8n) | BigInt(part), 0n)
}

function parseIpv6(text: string): bigint | undefined {
  const url = `http://[${text}]`
  if (!/^[\da-f:.]{2,45}$/i.test(text) || !URL.canParse(url)) return undefined
  const [head = [], tail = []] = new URL(url).hostname
    .slice(1, -1)
    .split('::')
    .map((side) => side.split(':').filter(Boolean))
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail]
  return groups.reduce((address, group) => (address << 16n) | BigInt(`0x${group}`), 0n)
}

export function parseAddress(text: unknown): bigint | undefined {
  if (typeof text !== 'string') return undefined
  if (text.includes(':')) return parseIpv6(text.replace(/%[\w.-]+$/, ''))
  const address = parseIpv4(text)
  return address === undefined ? undefined : MAPPED | address
}

/** Reads a CIDR, or a single address. */
export function parseNetwork(text: unknown): AddressRange | undefined {
  const [, base = '', length] = (typeof text === 'string' && /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text)) || []
  const address = parseAddress(base)
  const width = base.includes(':') ? 128 : 32
  const hostBits = BigInt(width - Number(length ?? width))
  return address === undefined || hostBits < 0n
    ? undefined
    : { first: (address >> hostBits) << hostBits, hostBits }
}

/** An IPv6 range wider than the mapped block, such as `::/0`, holds no IPv4 address. */
export function inNetwork({ first, hostBits }: AddressRange, address: bigint): boolean {
  if (hostBits > 32n && address >> 32n === 0xffffn) return false
  return address >> hostBits === first >> hostBits
}
