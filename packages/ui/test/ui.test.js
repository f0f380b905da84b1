import * as ui from '@trustlatch/ui/internal'
import { describe, expect, it } from 'vitest'
import {
  describeInBrowser,
  expectAccessible,
  expectNoOverflow,
  openPage,
  SCREENS,
  screenshot,
} from '../../../test/support/browser.js'

const { html } = ui
const HOSTILE = `"'><img src=x onerror=alert(1)></textarea>\u202e\u001b${'W'.repeat(120)}`

describe('html', () => {
  it('escapes values, but not markup that it made itself', () => {
    expect(String(html`<p title="${`"'`}">${[html`<b>${'<&>'}</b>`, 0]}</p>`)).toBe(
      '<p title="&#34;&#39;"><b>&#60;&#38;&#62;</b>0</p>',
    )
  })

  it('gives nothing for false, null and undefined', () => {
    expect(String(html`${false}${null}${undefined}`)).toBe('')
  })

  it('spells out control and direction characters, and keeps line breaks and other scripts', () => {
    expect(String(html`${'a\u202eb\u0000\ud800\n请求'}`)).toBe('a\\u{202e}b\\u{0}\\u{d800}\n请求')
  })

  it('also spells out line breaks and zero-width characters in a name', () => {
    expect(String(ui.named('a\u200b\nb'))).toBe('<bdi>a\\u{200b}\\u{a}b</bdi>')
  })

  it('spells out the spaces that would make two names look alike', () => {
    expect(String(ui.named('a b  c\u00a0d '))).toBe('<bdi>a b\\u{20} c\\u{a0}d\\u{20}</bdi>')
  })
})

describe('formatting', () => {
  it.each([
    ['19.5', '19.50 USD'],
    ['1000', '1,000.00 USD'],
    ['0.000001', '0.000001 USD'],
    ['9007199254740993.100', '9,007,199,254,740,993.10 USD'],
    ['1e3', '1e3 USD'],
  ])('shows the amount %s as %s', (value, text) => {
    expect(ui.formatMoney(value, 'USD')).toBe(text)
  })

  it('shows times in UTC, and survives one that is invalid', () => {
    expect(ui.formatTime('2027-01-06T15:05:59+01:00')).toBe('2027-01-06 14:05 UTC')
    expect(String(ui.time('soon'))).toContain('an unknown time')
  })

  it.each([
    [-59_000, 'just now'],
    [-60_000, '1 minute ago'],
    [-7_300_000, '2 hours ago'],
    [172_800_000, 'in 2 days'],
  ])('shows a distance of %i ms as %s', (distance, text) => {
    expect(ui.formatAgo(distance, 0)).toBe(text)
  })
})

const TONES = ['neutral', 'info', 'good', 'warn', 'bad']
const everyComponent = () =>
  ui.page({
    title: HOSTILE,
    product: 'sample',
    navigation: ['Agents', 'Owners', 'Trail'].map((label, index) => ({ label, href: '#', current: !index })),
    account: ['Admin', ui.button('Sign out', { kind: 'quiet' })],
    content: [
      ui.pageHeading('Agents', 'Who called lately.', ui.button('Add')),
      ui.tiles(TONES.map((tone) => ({ label: tone, value: '1,200', tone, href: '#' }))),
      ui.table({
        label: 'Agents',
        columns: [
          'Agent',
          'Level',
          'Last call',
          { heading: 'Spend', kind: 'number' },
          { heading: 'Actions', kind: 'actions' },
        ],
        rows: ['L0', 'L1', 'L2', 'L3', 'L4'].map((level, index) => [
          ui.named(index ? 'billing-bot' : HOSTILE),
          [ui.levelBadge(level), ' ', ui.badge(TONES[index], TONES[index])],
          ui.time(0),
          ui.formatMoney('1019.5', 'USD'),
          ui.button('Freeze', { kind: 'quiet' }),
        ]),
      }),
      TONES.map((tone) => ui.notice(tone, 'Something happened.', 'A title')),
      ui.card('Details', [ui.facts([['Scopes', ui.tags(['orders:read', HOSTILE])]]), ui.codeBlock(HOSTILE)]),
      ui.card(
        'Edit',
        ui.form({ action: '#', hidden: { note: HOSTILE } }, [
          ui.field({ label: 'Cap', name: 'cap', value: HOSTILE, error: 'Type a number.', hint: 'Per day.' }),
          ui.textarea({ label: 'Key', name: 'key', value: HOSTILE }),
          ui.select({
            label: 'Status',
            name: 'status',
            value: 'b',
            choices: [
              ['a', HOSTILE],
              ['b', 'Active'],
            ],
          }),
          ui.checkbox({ label: 'Listed', name: 'listed', checked: true }),
          ui.button('Revoke', { kind: 'danger' }),
        ]),
      ),
    ],
  })

describeInBrowser('the shared look', () => {
  it.each(SCREENS)('is accessible, fits and keeps text as text on a $name', async (screen) => {
    const page = await openPage(screen)
    await page.setContent(everyComponent())
    await screenshot(page, `ui-${screen.name}`)
    await expectAccessible(page)
    await expectNoOverflow(page)
    expect(await page.locator('img').count()).toBe(0)
    expect(await page.getByLabel('Status').inputValue()).toBe('b')
  })
})
