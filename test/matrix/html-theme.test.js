import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { chromium } from 'playwright-core'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { chromiumOptions } from '../support/chromium.js'
import { HOSTILE, project, SAMPLE } from '../unit/report/reporters.support.js'

let browser
beforeAll(async () => {
  browser = await chromium.launch(chromiumOptions())
})
afterAll(() => browser.close())

async function newPage() {
  const page = await browser.newPage({ colorScheme: 'dark' })
  const faults = []
  page.on('pageerror', error => faults.push(error.message))
  page.on('requestfailed', request => request.failure().errorText.includes('NOT_FOUND') && faults.push(request.url()))
  onTestFinished(async () => {
    await page.close()
    expect(faults).toEqual([])
  })
  return page
}

async function open(sources, reporter, name, more) {
  const { write, directory } = project(sources)
  expect(await write([reporter], more)).toEqual([])
  const page = await newPage()
  await page.goto(pathToFileURL(path.join(directory, name)).href)
  return page
}

/** The look of a page, told from the colours that the browser arrived at. */
function lookOf(page) {
  return page.evaluate(() => {
    const { color } = getComputedStyle(document.body)
    if (color === 'rgb(51, 51, 51)') return 'legacy'
    return Number(/\d+/.exec(color)[0]) > 128 ? 'dark' : 'light'
  })
}

test('the page follows the system until the viewer picks a theme, which lasts', async () => {
  const page = await open({ 'a.js': SAMPLE }, 'html', 'index.html')
  expect(await lookOf(page)).toBe('dark')
  await page.emulateMedia({ colorScheme: 'light' })
  expect(await lookOf(page)).toBe('light')
  await page.getByLabel('Theme').selectOption('legacy')
  expect(await lookOf(page)).toBe('legacy')
  await page.getByRole('link', { name: 'a.js' }).click()
  await page.waitForURL(/a\.js\.html/)
  expect(await lookOf(page)).toBe('legacy')
  await page.getByLabel('Theme').selectOption('System')
  expect(await lookOf(page)).toBe('light')
})

test.each([
  ['html', 'light', 'a.js.html'],
  ['html', 'dark', 'index.html'],
  ['lcov', 'legacy', 'lcov-report/a.js.html'],
])('%s with the theme %s shows it and no picker', async (reporter, theme, name) => {
  const page = await open({ 'a.js': SAMPLE }, [reporter, { theme }], name)
  await page.emulateMedia({ colorScheme: theme === 'dark' ? 'light' : 'dark' })
  expect(await lookOf(page)).toBe(theme)
  expect(await page.locator('select').count()).toBe(0)
})

test('a page in a frame follows the page around it', async () => {
  const { write, directory, add } = project({ 'a.js': SAMPLE })
  await write(['html'])
  add({ 'out/coverage/host.html': '<html style="color-scheme: light"><iframe src="index.html"></iframe>' })
  const page = await newPage()
  await page.route('**', route =>
    route.fulfill({ path: path.join(directory, new URL(route.request().url()).pathname) }),
  )
  await page.goto('http://localhost/host.html')
  const frame = page.frames()[1]
  expect(await lookOf(frame)).toBe('light')
  await page.evaluate(() => (document.documentElement.style.colorScheme = 'dark'))
  expect(await lookOf(frame)).toBe('dark')
  expect(await frame.locator('select').count()).toBe(0)
})

test('the count of a line lists its test files, by mouse and by keyboard', async () => {
  const lines = new Map([
    [3, ['cart.test.js', '</script><img src=x>']],
    [4, ['cart.test.js']],
  ])
  const page = await open({ 'a.js': SAMPLE }, 'html', 'a.js.html', { testsOf: () => lines })
  const popup = page.locator('.which-tests')
  await page.locator('[data-line="3"]').click()
  expect(await popup.locator('li').allTextContents()).toEqual(lines.get(3))
  await page.keyboard.press('Escape')
  expect(await popup.isVisible()).toBe(false)
  await page.keyboard.press('Tab')
  await page.keyboard.press('Enter')
  expect(await popup.locator('strong').innerText()).toBe('Line 4 ran in 1 test file')
  await page.locator('h1').click()
  expect(await popup.isVisible()).toBe(false)
})

test.each([
  [10, true],
  [200_000, false],
])('a source of %i characters is shown, highlighted: %s', async (length, highlighted) => {
  const page = await open({ 'a.js': `// ${'x'.repeat(length)}` }, 'html', 'a.js.html')
  expect(await page.locator('td.text').isVisible()).toBe(true)
  expect((await page.locator('.com').count()) > 0).toBe(highlighted)
})

const SOURCE = '// </pre><img src=x> \u0001img src=x\u0002 &lt;\n1'

async function expectSource(page) {
  await page.waitForSelector('td.text')
  expect(await page.locator('td.text').textContent()).toBe(SOURCE)
  expect(await page.locator('img').count()).toBe(0)
}

test('names and source stay text in html, and every link leads to its page', async () => {
  const folder = `javascript:${HOSTILE}`
  const page = await open({ [`${folder}/${HOSTILE}.js`]: SOURCE, 'z/b.js': '1' }, 'html', 'index.html')
  await page.locator('td.file a').first().click()
  await page.getByRole('link', { name: '.js' }).click()
  await expectSource(page)
  expect(await page.locator('h1').textContent()).toBe(`All files / ${folder} ${HOSTILE}.js`)
  await page.locator('h1 a').last().click()
  await page.waitForURL(/index\.html$/)
  expect(await page.locator('h1').textContent()).toBe(`All files ${folder}`)
})

test.each([`${HOSTILE}é.js`, '<!--<script>.js', 'index'])('html-spa lists %j and links to its page', async name => {
  const page = await open({ [name]: SOURCE }, 'html-spa', 'index.html')
  const link = page.locator('td.file a')
  expect(await link.textContent()).toBe(name)
  await link.click()
  await expectSource(page)
})
