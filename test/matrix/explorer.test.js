import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import axe from 'axe-core'
import { chromium } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { writeExplorer } from '../../src/report/explorer/index.ts'
import { chromiumOptions } from '../support/chromium.js'
import { largeRequest, requestOf } from '../support/explorer.js'
import { config, dedent, Project, testFile } from '../support/project.js'

let browser
const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'truecov-explorer-'))
beforeAll(async () => {
  browser = await chromium.launch(chromiumOptions())
})
afterAll(async () => {
  await browser.close()
  fs.rmSync(directory, { recursive: true })
})

/** The test fails if the page reports an error, or asks for anything but itself. */
async function open(file, hash = '', options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options })
  const url = pathToFileURL(file).href
  const faults = []
  page.setDefaultTimeout(60_000)
  page.on('pageerror', error => faults.push(error.message))
  page.on('console', message => message.type() === 'error' && faults.push(message.text()))
  page.on('request', request => request.url().split('#')[0] !== url && faults.push(request.url()))
  onTestFinished(async () => {
    await page.close()
    expect(faults).toEqual([])
  })
  await page.goto(url + hash)
  return page
}

async function written(request, file) {
  await writeExplorer({ ...request, directory }, undefined, { file })
  return path.join(directory, file)
}

const eventually = read => expect.poll(read, { timeout: 60_000 })
const tidy = text => text.replace(/\s+/g, ' ').trim()
/** The visible text of each element. */
const textsOf = (page, selector) =>
  eventually(async () => (await page.locator(`${selector}:visible`).allInnerTexts()).map(tidy))
const hashOf = page => eventually(() => page.evaluate(() => location.hash))
const goTo = (page, hash) => page.evaluate(link => void (location.hash = link), hash)
const row = line => `.source .row[data-line="${line}"]`

/** Checks the page as it is, in light and in dark. */
async function expectAccessible(page) {
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source)
  for (const [colorScheme, options] of [
    ['light', {}],
    ['dark', { runOnly: ['color-contrast', 'link-in-text-block'] }],
  ]) {
    await page.emulateMedia({ colorScheme })
    const { violations } = await page.evaluate(
      given => window.axe.run({ ...given, resultTypes: ['violations'] }),
      options,
    )
    expect(
      violations.flatMap(({ id, nodes }) =>
        nodes.map(node => `${colorScheme} ${id}: ${node.html} ${node.failureSummary}`),
      ),
    ).toEqual([])
  }
}

const PRICE = dedent(`
  export function price(cents, member) {
    if (cents > 0) cents = Math.round(cents)
    return member ? cents * 0.9 : cents
  }
  export function refund(cents) {
    return -cents
  }
`)
const TAX = dedent(`
  export function tax(cents, country) {
    // The rate for everyone else is a fifth.
    if (country === 'CH') {
      return cents * 0.08
    }
    return cents * 0.2
  }
`)

describe('after a run with a base, a baseline and attribution', () => {
  let report
  beforeAll(async () => {
    const settings = coverage => config({ coverage: { attribution: true, ...coverage } })
    const project = new Project({
      'vitest.config.mjs': settings({ reporter: ['truecov'], reportsDirectory: 'blobs' }),
      'src/price.js': PRICE,
      'src/util/round.js': 'export const round = n => Math.round(n)\n',
      'a.test.js': testFile("import { price } from './src/price.js'", 'price(1)'),
      'refund.test.js': testFile("import { refund } from './src/price.js'", 'refund(1)'),
    })
    project.commit()
    expect((await project.run()).status).toBe(0)
    fs.rmSync(project.path('refund.test.js'))
    project.write({
      'vitest.config.mjs': settings({
        reporter: ['explorer'],
        baseline: 'blobs',
        patch: { base: 'main', lines: 90 },
        thresholds: { lines: 50 },
        watermarks: { lines: [10, 20] },
      }),
      'src/price.js': PRICE + TAX,
      'b.test.js': testFile("import { price, tax } from './src/price.js'", "price(2); tax(1, 'DE')"),
    })
    const { status, output } = await project.run()
    expect(output).toContain('Coverage for changed lines (66.66%)')
    expect(status).toBe(1)
    expect(fs.readdirSync(project.path('coverage')).sort()).toEqual(['attribution.json', 'explorer.html'])
    report = project.path('coverage/explorer.html')
  })

  test('it opens on the gates, the uncovered changes and what was lost', async () => {
    const page = await open(report)
    await textsOf(page, 'h1').toEqual(['1 of 2 gates missed'])
    await textsOf(page, '.gate').toEqual([
      'Changed code, lines: missed 66.66%, needs 90%',
      'All files, lines: met 57.14%, needs 50%',
    ])
    await textsOf(page, '.total:first-child').toEqual(['Lines 57.14% −17.86 from 75% 4 of 7 Changed: 66.66%'])
    await textsOf(
      page,
      'section:has(> h2:has-text("Uncovered changes")) .row:not(.context) :is(a, code, .note)',
    ).toEqual(['10', "if (country === 'CH') {", 'if never taken', 'else taken once', '11', 'return cents * 0.08'])
    await textsOf(page, 'section:has(> h2:has-text("Lost coverage")) .row:not(.context) a').toEqual(['5', '6'])
    await expectAccessible(page)

    await page.keyboard.press('n')
    await hashOf(page).toBe('#src/price.js:10')
    await textsOf(page, '.details h2').toEqual(['Line 10'])
    await page.goBack()
    await textsOf(page, 'h1').toEqual(['1 of 2 gates missed'])
  })

  test("a link shows a line with its arms' counts, its ranges and its test files", async () => {
    const page = await open(report, '#src/price.js:3')
    await textsOf(page, '.items span').toEqual([
      'statement run 2 times',
      'condition never true',
      'condition false 2 times',
    ])
    await textsOf(page, '.tests li').toEqual(['a.test.js', 'b.test.js'])
    await textsOf(page, `${row(2)} .note`).toEqual(['else never taken', 'if taken 2 times'])
    expect((await page.locator(`${row(3)} mark`).allTextContents()).join('')).toBe('cents * 0.9')
    await textsOf(page, `${row(3)} .keyword`).toEqual(['return'])

    const signsOf = line => page.locator(`${row(line)} svg`).evaluateAll(icons => icons.map(icon => icon.ariaLabel))
    expect(await signsOf(3)).toEqual(['Partly run'])
    expect(await signsOf(6)).toEqual(['Ran in the baseline, and no longer does', 'Not run'])
    expect(await signsOf(9)).toEqual(['Changed'])
    expect(await signsOf(11)).toEqual(['Changed', 'Not run'])
    await page.locator(row(13)).click()
    await hashOf(page).toBe('#src/price.js:13')
    await textsOf(page, '.tests li').toEqual(['b.test.js'])
    await page.getByText('Functions (3)').click()
    await textsOf(page, '.outline .place').toEqual([
      '1 price() called 2 times',
      '5 refund() never called',
      '8 tax() called once',
    ])
    await expectAccessible(page)
  })

  test('keys go from gap to gap, and from file to file', async () => {
    const page = await open(report, '#src/price.js')
    await textsOf(page, '.gap-head h2').toEqual(['4 gaps'])
    for (const [key, line] of [
      ['n', 2],
      ['n', 3],
      ['n', 5],
      ['n', 10],
      ['n', 2],
      ['p', 10],
      ['ArrowUp', 9],
      ['p', 5],
      ['c', 5],
      ['p', 11],
      ['p', 10],
    ]) {
      await page.keyboard.press(key)
      await hashOf(page).toBe(`#src/price.js:${line}`)
    }
    await page.keyboard.press('c')
    await page.keyboard.press(']')
    await hashOf(page).toBe('#src/util/round.js')
    await page.keyboard.press('?')
    await page.getByRole('dialog').waitFor()
    await expectAccessible(page)
  })

  test('the tree sorts, searches and folds, by pointer and by keys', async () => {
    const page = await open(report, '#/files')
    const names = () => textsOf(page, '[data-index]')
    await names().toEqual(['src/', 'util/', 'round.js', 'price.js'])
    await page.getByRole('button', { name: 'Lines not run' }).click()
    await names().toEqual(['src/', 'price.js', 'util/', 'round.js'])
    await expectAccessible(page)
    await page.getByRole('button', { name: 'src/' }).focus()
    for (const key of ['End', 'ArrowLeft', 'ArrowLeft']) await page.keyboard.press(key)
    await names().toEqual(['src/', 'price.js', 'util/'])
    await page.getByRole('button', { name: 'Changed' }).click()
    await names().toEqual(['src/', 'price.js'])

    await page.keyboard.press('o')
    await textsOf(page, 'h1').toEqual(['1 of 2 gates missed'])
    await page.keyboard.type('/round')
    await names().toEqual(['src/util/', 'round.js'])
    await page.keyboard.press('Enter')
    await textsOf(page, '.source code').toEqual(['export const round = n => Math.round(n)'])
    await page.keyboard.press('Escape')
    await hashOf(page).toBe('#/files?search=round')
    await textsOf(page, 'h1').toEqual(['1 of 2 files'])
    await page.getByRole('link', { name: 'round.js' }).press('Enter')
    await page.locator('.source code').waitFor()
    await page.goBack()
    await textsOf(page, ':focus').toEqual(['round.js'])
  })

  test('the treemap opens folders and files, and follows the watermarks', async () => {
    const page = await open(report, '#/map')
    await textsOf(page, '.tile.high').toEqual(['price.js 66.66%'])
    await expectAccessible(page)
    await page.getByRole('link', { name: /^src\/util\/ 0%/ }).click({ position: { x: 10, y: 10 } })
    await textsOf(page, '.tile').toEqual(['round.js 0%'])
    await page.locator('.tile').click()
    await hashOf(page).toBe('#src/util/round.js')
  })

  test('on a narrow screen only source scrolls sideways, and the chosen theme lasts', async () => {
    const page = await open(report, '', { viewport: { width: 320, height: 640 } })
    const views = { '#/': '.excerpts .row', '#/files': '.entry', '#/map': '.map .tile', '#src/price.js:3': '.items' }
    for (const [hash, selector] of Object.entries(views)) {
      await goTo(page, hash)
      await page.locator(selector).first().waitFor()
      const boxes = page.locator('html, .top, .view, .tree')
      expect(await boxes.evaluateAll(all => all.filter(each => each.scrollWidth > each.clientWidth).length)).toBe(0)
    }
    await expectAccessible(page)
    const background = () => eventually(() => page.evaluate(() => getComputedStyle(document.body).backgroundColor))
    await background().toBe('rgb(14, 17, 22)')
    await page.getByLabel('Theme').selectOption('Light')
    await page.reload()
    await background().toBe('rgb(246, 247, 249)')
  })

  test('the file holds the licences of the libraries in it', () => {
    const html = fs.readFileSync(report, 'utf8')
    for (const name of ['preact', 'd3-hierarchy', 'js-tokens'])
      expect(html).toMatch(new RegExp(`/\\*! ${name}\n[^*]*Copyright`))
  })
})

test("users' text stays text, and incomplete or unknown data is told apart", async () => {
  const markup = '</script></title><!--<script><img src=x onerror=alert(1)>"\'&amp;#?%41'
  const name = `${markup.replaceAll('/', '')}.js`
  const text = `f(\`${markup}\u202e\0\`)\ng()\nh()\n`
  const request = requestOf(
    { [name]: { text, counts: index => Number(index === 0), unknown: [1] }, '__proto__/gone.js': { text: 'a()' } },
    {
      incomplete: [`truecov: ${markup}\nRun it again.`],
      warnings: [markup],
      thresholds: [{ scope: markup, key: 'lines', threshold: 1, actual: 25, met: true }],
      testsOf: () => new Map([[1, [markup]]]),
      sourceOf(file) {
        if (file.endsWith('gone.js')) throw new Error(markup)
        return text
      },
    },
  )
  const page = await open(await written(request, 'markup.html'))
  await textsOf(page, 'h1').toEqual(['The data is incomplete'])
  await textsOf(page, '.gate b').toEqual([`${markup}, lines: unconfirmed`])
  await textsOf(page, '.messages li').toEqual([`${markup} Run it again.`, markup])
  await textsOf(page, '.remark').toEqual(['These figures count 1 unknown item as not run.'])
  await textsOf(page, '.worst .file-name > :last-child').toEqual([name, 'gone.js'])
  await expectAccessible(page)

  await page.locator('.worst a').first().click()
  await textsOf(page, '.source code').toEqual([`f(\`${markup}\\u202e\\u0000\`)`, 'g()', 'h()'])
  await eventually(async () => page.locator('.tests li').textContent()).toBe(markup)
  await textsOf(page, '.gaps .what').toEqual(['unknown whether statement was run', 'statement never run'])
  const lookOf = line =>
    page
      .locator(row(line))
      .evaluate(each => [
        each.querySelector('path').getAttribute('d'),
        getComputedStyle(each.querySelector('mark')).textDecorationStyle,
      ])
  const [unknown, missed] = [await lookOf(2), await lookOf(3)]
  expect(unknown.filter((part, index) => part === missed[index])).toEqual([])
  await expectAccessible(page)

  await goTo(page, '#__proto__/gone.js')
  await textsOf(page, '.notice').toEqual([`The source cannot be shown: ${markup}`])
  await goTo(page, `#${encodeURIComponent(markup)}`)
  await textsOf(page, 'h1').toEqual([`${markup} is not in this report`])
  expect(await page.locator('img').count()).toBe(0)
})

test('a report with no files, a damaged one, and one that cannot be written each say so', async () => {
  const request = requestOf({}, { root: '/<b>&amp;' })
  const file = await written(request, 'empty.html')
  const page = await open(file)
  await textsOf(page, '.empty').toEqual(['The report has no files.'])
  expect(await page.title()).toBe('Coverage of <b>&amp;')

  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(/(id="summary">).{8}/, '$1AAAAAAAA'))
  await page.reload()
  await textsOf(page, 'p').toEqual([expect.stringContaining('This report cannot be read')])
  await expect(written(request, 'empty.html/inside.html')).rejects.toThrow(/inside.html could not be written.*\nMake/)
})

test('with 5,000 files and 50,000 lines, everything is in reach and little is drawn', async () => {
  const page = await open(await written(largeRequest(), 'large.html'), '#/files?flat=1')
  const expectLittleDrawn = async () => expect(await page.locator('*').count()).toBeLessThan(8000)
  await textsOf(page, 'h1').toEqual(['5,000 files'])
  await page.locator('[data-index="0"]').focus()
  await page.keyboard.press('End')
  await textsOf(page, ':focus').toEqual(['src/package9/part7/ module959.js'])
  await expectLittleDrawn()

  await goTo(page, '#src/long.js:49993')
  await textsOf(page, `${row(49_996)} code`).toEqual(['sum += day % 2 === 0 || amount > 4999 ? day : amount'])
  const { y } = await page.locator(row(49_993)).boundingBox()
  expect(y).toBeGreaterThan(100)
  expect(y).toBeLessThan(780)
  await expectLittleDrawn()
  // The browser's own search reaches lines that are not drawn.
  expect(await page.evaluate(() => window.find('tariff 2500.', true, false, true))).toBe(true)
  await page.locator('.source .code').evaluate(code => (code.scrollTop = 25_000 * 20))
  await textsOf(page, `${row(25_001)} .comment`).toEqual(['// The fee of tariff 2500.'])
})
