import { folderOf, relativePath } from '../../paths.ts'
import type { TreeNode } from '../istanbul.ts'
import { urlOf } from './escape.ts'

/** The `linkMapper` option of Istanbul. `getPath` gives a file name and the other two give URLs. */
export interface LinkMapper {
  getPath(node: TreeNode): string
  relativePath(from: TreeNode, to: TreeNode): string
  assetPath(from: TreeNode, name: string): string
}

export function nodesUnder(node: TreeNode): TreeNode[] {
  return [node, ...node.getChildren().flatMap(nodesUnder)]
}

const keyOf = (node: TreeNode): string => node.getQualifiedName() + (node.isSummary() ? '/' : '')

/**
 * Gives every node a page of its own. A file whose page would be another page or a folder, such as a file called
 * `index`, gets a number. Case is ignored, since reports are often unpacked where the file system ignores it.
 */
function pagesOf(root: TreeNode): Map<string, string> {
  const nodes = nodesUnder(root)
  const pages = new Map<string, string>()
  const taken = new Set<string>()
  for (const node of nodes.filter(each => each.isSummary())) {
    const folder = node.getQualifiedName()
    const page = folder ? `${folder}/index.html` : 'index.html'
    pages.set(keyOf(node), page)
    for (let path = `/${page.toLowerCase()}`; path !== '/'; path = folderOf(path)) taken.add(path.slice(1))
  }
  for (const node of nodes.filter(each => !each.isSummary())) {
    const name = node.getQualifiedName()
    let page = `${name}.html`
    for (let number = 2; taken.has(page.toLowerCase()); number++) page = `${name}~${number}.html`
    pages.set(keyOf(node), page)
    taken.add(page.toLowerCase())
  }
  return pages
}

export function linksOf(root: TreeNode): LinkMapper {
  const pages = pagesOf(root)
  const getPath = (node: TreeNode): string => pages.get(keyOf(node))!
  return {
    getPath,
    relativePath: (from, to) => urlOf(relativePath(folderOf(`/${getPath(from)}`), `/${getPath(to)}`)),
    assetPath: (from, name) => '../'.repeat(getPath(from).split('/').length - 1) + name,
  }
}
