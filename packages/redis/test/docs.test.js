import { expect, it, onTestFinished } from 'vitest'
import { describeWith } from '../../../test/support/needs.js'
import { runPage } from '../../../test/support/pages.js'
import { REDIS, startRedis } from '../../../test/support/redis.js'

describeWith(REDIS, 'redis-server', 'the pages on production and on stores', () => {
  it.each(['docs/production.md', 'docs/stores.md'])('%s has examples that run', async (page) => {
    const server = await startRedis()
    onTestFinished(server.stop)
    await runPage(page, { cwd: 'packages/redis', env: { REDIS_URL: server.url } })
    expect(await server.command('KEYS *')).toContain('payments:v1:')
  })
})
