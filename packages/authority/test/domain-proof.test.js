import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import dnsPacket from 'dns-packet'
import { expect, it, onTestFinished } from 'vitest'
import { ADMIN_KEY, claimsOf, clientOf, ok, refused, runCommand } from './support.js'

const [SERVER_FAILURE, NO_SUCH_NAME] = [2, 3]

/** A DNS server on loopback. `zone` maps a name to its TXT records, or to a response code. */
async function startDns(zone) {
  const socket = createSocket('udp4')
  const asked = []
  socket.on('message', (bytes, { address, port }) => {
    const { id, questions } = dnsPacket.decode(bytes)
    const { name, type } = questions[0]
    asked.push(`${type} ${name.toLowerCase()}`)
    const entry = zone.get(name.toLowerCase()) ?? NO_SUCH_NAME
    const answers = Array.isArray(entry) ? entry.map((data) => ({ type: 'TXT', name, ttl: 300, data })) : []
    const flags = dnsPacket.AUTHORITATIVE_ANSWER | (Array.isArray(entry) ? 0 : entry)
    socket.send(dnsPacket.encode({ type: 'response', id, flags, questions, answers }), port, address)
  })
  await once(socket.bind(0, '127.0.0.1'), 'listening')
  onTestFinished(() => socket.close())
  return { address: `127.0.0.1:${socket.address().port}`, asked }
}

it('proves a domain through a real DNS server, as soon as its record is there', async () => {
  const zone = new Map()
  const dns = await startDns(zone)
  const issuer = 'http://127.0.0.1:8787'
  const args = ['--issuer', issuer, '--port', '0', '--dns-server', dns.address]
  const url = await runCommand(args, { TRUSTLATCH_ADMIN_KEY: ADMIN_KEY }).listening()
  const owner = await clientOf(url, { issuer }).owner()
  const agent = await owner.agent()
  const name = '_trustlatch.acme.example'
  const prove = () => owner.call('PUT', `${owner.path}/domain`, { domain: 'acme.example' })

  for (const records of [NO_SUCH_NAME, [], [['v=spf1 -all'], [`${owner.domainRecord}0`]]]) {
    zone.set(name, records)
    await refused(prove(), 422, 'proof_failed')
  }
  zone.set(name, SERVER_FAILURE)
  await refused(prove(), 503, 'unavailable')
  zone.set(name, [['v=spf1 -all'], [owner.domainRecord.slice(0, 20), owner.domainRecord.slice(20)]])
  await ok(prove())
  expect(claimsOf(await agent.token())).toMatchObject({
    trust_level: 'L2',
    agent_owner: { domain: 'acme.example' },
  })
  expect(new Set(dns.asked)).toEqual(new Set([`TXT ${name}`]))
})
