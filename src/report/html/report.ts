import type { FileCoverage } from 'istanbul-lib-coverage'
import { reasonOf } from '../../problem.ts'
import { type Context, type FolderWriter, istanbulReporter, overlay } from '../istanbul.ts'
import type { Options, TestsOf, TreeNode } from '../istanbul.ts'
import { fullBanner, shortBanner } from './banner.ts'
import { capture, writeWhole } from './capture.ts'
import { escapeHtml } from './escape.ts'
import { type LinkMapper, linksOf } from './links.ts'
import { writeListing } from './listing.ts'
import { TestLists } from './test-lists.ts'
import { TESTS_SCRIPT } from './tests-script.ts'
import { THEME_SCRIPT } from './theme-script.ts'
import { THEME_STYLE } from './theme-style.ts'

interface Members {
  linkMapper: LinkMapper
  getWriter(context: Context): FolderWriter
  getBreadcrumbHtml(node: TreeNode): string
}

/** What the pages show beside the counts. */
export interface PageExtras {
  testsOf?: TestsOf
  /** Why the data is known to be incomplete. */
  incomplete: string[]
}

const THEMES = ['light', 'dark', 'legacy']
const LISTING = /<pre><table class="coverage">.*<\/table><\/pre>\n/s
const NO_COVERAGE = { getLineCoverage: () => ({}), s: {}, f: {}, b: {} }

export class HtmlReport extends istanbulReporter<Members>('html') {
  readonly #theme: string | undefined
  readonly #hasOwnLinks: boolean
  readonly #testsOf: TestsOf | undefined
  readonly #incomplete: string[]

  constructor(options: Options, { testsOf, incomplete }: PageExtras) {
    super(options)
    this.#theme = THEMES.find(theme => theme === options.theme)
    this.#hasOwnLinks = Boolean(options.linkMapper)
    this.#testsOf = testsOf
    this.#incomplete = incomplete
  }

  override onStart(root: TreeNode, context: Context): void {
    if (!this.#hasOwnLinks) this.linkMapper = linksOf(root)
    super.onStart(root, context)
    const writer = this.getWriter(context)
    writeWhole(writer, 'theme.css', THEME_STYLE)
    if (!this.#theme) writeWhole(writer, 'theme.js', THEME_SCRIPT)
    if (this.#testsOf) writeWhole(writer, 'which-tests.js', TESTS_SCRIPT)
  }

  override getBreadcrumbHtml(node: TreeNode): string {
    const links: string[] = []
    for (let folder = node.getParent(); folder; folder = folder.getParent()) {
      const url = this.linkMapper.relativePath(node, folder)
      links.unshift(`<a href="${escapeHtml(url)}">${escapeHtml(folder.getRelativeName() || 'All files')}</a>`)
    }
    return links.length > 0 ? `${links.join(' / ')} ${escapeHtml(node.getRelativeName())}` : 'All files'
  }

  override onSummary(node: TreeNode, context: Context): void {
    const page = capture(context, captured => super.onSummary(node, captured))
    writeWhole(this.getWriter(context), this.linkMapper.getPath(node), this.#finish(page, node))
  }

  override onDetail(node: TreeNode, context: Context): void {
    const [header, footer] = this.#chromeOf(node, context)
    const file = node.getFileCoverage()
    const output = this.getWriter(context).writeFile(this.linkMapper.getPath(node))
    output.write(header)
    const source = sourceOf(file.path, context)
    if (typeof source === 'string') {
      const byLine = this.#testsOf?.(file.path)
      const tests = byLine && new TestLists(byLine)
      writeListing(file, source, tests, output)
      if (tests) output.write(tests.toHtml(this.linkMapper.assetPath(node, 'which-tests.js')))
    } else {
      output.write(`<p class="pad1">The source cannot be shown: ${escapeHtml(source.reason)}</p>\n`)
    }
    output.write(footer)
    output.close()
  }

  /** What stands before and after the listing, cut from the page that Istanbul makes for an empty file. */
  #chromeOf(node: TreeNode, context: Context): string[] {
    const empty = { ...NO_COVERAGE, path: node.getFileCoverage().path } as FileCoverage
    const summary = node.getCoverageSummary()
    const standIn = overlay(node, { getFileCoverage: () => empty, getCoverageSummary: () => summary })
    const page = capture(context, captured => super.onDetail(standIn, captured))
    return this.#finish(page, node).split(LISTING)
  }

  #bannerOf(node: TreeNode): string {
    let root = node
    while (root.getParent()) root = root.getParent()!
    if (root === node) return fullBanner(this.#incomplete)
    const name = node.getQualifiedName() + (node.isSummary() ? '/' : '')
    return shortBanner(this.#incomplete, name, this.linkMapper.relativePath(node, root))
  }

  /** Adds the theme and the banner to a page of Istanbul's. */
  #finish(page: string, node: TreeNode): string {
    const url = (asset: string): string => escapeHtml(this.linkMapper.assetPath(node, asset))
    const style = `    <link rel="stylesheet" href="${url('theme.css')}" />\n`
    const script = this.#theme ? '' : `    <script src="${url('theme.js')}"></script>\n`
    return page
      .replace('<html lang="en"', tag => (this.#theme ? `${tag} data-theme="${this.#theme}"` : tag))
      .replace('</head>', tag => style + script + tag)
      .replace('</h1>\n', tag => (this.#incomplete.length > 0 ? tag + this.#bannerOf(node) : tag))
  }
}

function sourceOf(path: string, context: Context): string | { reason: string } {
  try {
    return context.getSource(path)
  } catch (error) {
    return { reason: reasonOf(error) }
  }
}
