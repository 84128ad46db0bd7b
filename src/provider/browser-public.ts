// Vite serves the files of its public folder as they are, at the root of the site and ahead of any module.
import fs from 'node:fs'
import type { Loader } from '../counting/host.ts'
import { isInside, normalizePath, withoutQuery } from '../paths.ts'
import { withoutBom } from '../syntax/lines.ts'
import type { Place } from './vitest.ts'

export function withPublicFolder(loader: Loader, { project, origin }: Place): Loader {
  const config = origin ? project.browser?.vite.config : undefined
  if (!config?.publicDir) return loader
  const [root, folder] = [config.root, config.publicDir].map(each => normalizePath(each))
  return {
    ...loader,
    idsOfPageUrl(url) {
      const ids = loader.idsOfPageUrl!(url)
      const path = withoutQuery(ids[0])
      return isInside(root, path) ? [folder + path.slice(root.length), ...ids] : ids
    },
    async textsOf(id, path) {
      if (!isInside(folder, path)) return loader.textsOf(id, path)
      // A test may import it by its path too, and then Vite has transformed it.
      const { vite } = project.browser!
      const wasImported = (vite.environments?.client ?? vite).moduleGraph.getModulesByFile(path)
      const asOnDisk = { id, code: withoutBom(fs.readFileSync(path, 'utf8')) }
      return [asOnDisk, ...(wasImported ? await loader.textsOf(id, path) : [])]
    },
  }
}
