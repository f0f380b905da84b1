import { expect, it, onTestFinished } from 'vitest'
import { describeWith } from '../../../test/support/needs.js'
import { runPage } from '../../../test/support/pages.js'
import { REDIS, startRedis } from '../../../test/support/redis.js'

describeWith(REDIS, 'redis-server', 'the page on production', () => {
  it('has examples that run', async () => {
    const server = await startRedis()
    onTestFinished(server.stop)
    await runPage('docs/production.md', { cwd: 'packages/redis', env: { REDIS_URL: server.url } })
    expect(await server.command('KEYS *')).toContain('payments:v1:')
  })
})
