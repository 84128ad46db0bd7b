// Vitest, as the caller of `counting`.
import type { BaseCoverageProvider, Vitest } from 'vitest/node'
import { Engine } from '../counting/engine.ts'
import type { Loader } from '../counting/host.ts'
import type { OutlineOptions } from '../outline/script.ts'
import { normalizePath } from '../paths.ts'
import { withPublicFolder } from './browser-public.ts'
import { createFileFilter } from './files.ts'
import { isIncremental } from './incremental/option.ts'
import type { Options } from './options/index.ts'
import { compile, idOfBrowserUrl, limitToChanged, type Place, transformsOf } from './vitest.ts'

export function createEngine(base: BaseCoverageProvider, vitest: Vitest, options: Options): Engine {
  const { root, watch } = vitest.config
  const { ignoreClassMethods, ignoreNode } = options as OutlineOptions
  const files = createFileFilter(base, vitest, options)
  return new Engine(
    {
      root: normalizePath(root),
      files: isIncremental(options, vitest.config.changed) ? files : limitToChanged(files, base, vitest),
      compile: path => compile(path, vitest),
    },
    {
      ignoreClassMethods,
      ignoreNode,
      excludeAfterRemap: options.excludeAfterRemap,
      attribution: options.attribution,
      watch,
      replacesReruns: watch && !options.cleanOnRerun,
    },
  )
}

export function loaderOf(place: Place): Loader {
  const loader: Loader = {
    key: `${place.project.name}\0${place.environment}`,
    idsOfPageUrl: place.origin ? url => idOfBrowserUrl(url, place) : undefined,
    textsOf: (id, path) => transformsOf(id, path, place),
  }
  return withPublicFolder(loader, place)
}
