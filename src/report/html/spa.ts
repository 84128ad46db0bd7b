import { type Context, type FolderWriter, istanbulReporter } from '../istanbul.ts'
import type { Options, TreeNode } from '../istanbul.ts'
import { fullBanner } from './banner.ts'
import { capture, writeWhole } from './capture.ts'
import { jsonForScript, urlOf } from './escape.ts'
import { type LinkMapper, nodesUnder } from './links.ts'
import { HtmlReport, type PageExtras } from './report.ts'

interface Members {
  htmlReport: HtmlReport
  linkMapper: LinkMapper
  getWriter(context: Context): FolderWriter
}

class FilePages extends HtmlReport {
  override getBreadcrumbHtml(): string {
    return '<a href="javascript:history.back()">Back</a>'
  }
}

/** The app makes a link by putting `.html` after a name. This corrects the links for which that is not enough. */
function linkRepair(root: TreeNode, links: LinkMapper): string {
  const repairs = nodesUnder(root)
    .filter(node => !node.isSummary())
    .map(node => [`./${node.getQualifiedName()}.html`, urlOf(links.getPath(node))])
    .filter(([made, right]) => made !== `./${right}`)
  if (repairs.length === 0) return ''
  return `<script>
  const repairs = new Map(${jsonForScript(repairs)})
  new MutationObserver(() => {
    for (const link of document.querySelectorAll('a[href^="./"]')) {
      const made = link.getAttribute('href')
      if (made !== link.dataset.repaired && repairs.has(made)) link.href = link.dataset.repaired = repairs.get(made)
    }
  }).observe(document.getElementById('app'), { subtree: true, childList: true, attributeFilter: ['href'] })
</script>
`
}

export class SpaReport extends istanbulReporter<Members>('html-spa') {
  readonly #banner: string

  constructor(options: Options, extras: PageExtras) {
    super(options)
    this.#banner = fullBanner(extras.incomplete)
    // The app has one look, which the pages of its files must share.
    this.htmlReport = new FilePages({ ...options, theme: 'legacy' }, extras)
  }

  override onEnd(root: TreeNode, context: Context): void {
    const page = capture(context, captured => super.onEnd(root, captured))
      .replace(/window\.data = [^\n]*/, data => data.replaceAll('<', '\\u003c'))
      .replace('<div id="app"', tag => this.#banner + tag)
      .replace('<head>', '<head><meta charset="utf-8" />')
      .replace('<script src="bundle.js">', tag => linkRepair(root, this.htmlReport.linkMapper) + tag)
    writeWhole(this.getWriter(context), this.linkMapper.getPath(root), page)
  }
}
