// Notices test files that ran and gave no coverage, which would otherwise look like code that never ran.
import type { Reporter, TestSpecification, Vitest } from 'vitest/node'
import type { Notices } from '../counting/notices.ts'
import type { TestFile } from '../counting/sums.ts'
import { normalizePath } from '../paths.ts'
import { someOf } from '../problem.ts'
import { announcesOtherShards } from './vitest.ts'

const NAMED_AT_MOST = 3

interface ProjectTests {
  expected: Set<string>
  heard: Set<string>
  unavailable?: string
}

export class MissingTests {
  #projects = new Map<string, ProjectTests>()

  /** The hooks through which Vitest tells of test files. `onStart` is called as each run begins. */
  reporter(vitest: Vitest, onStart: () => void): Reporter {
    const expect = ({ project, moduleId }: Pick<TestSpecification, 'project' | 'moduleId'>): void => {
      this.#testsOf(project.name).expected.add(normalizePath(moduleId))
    }
    return {
      onTestRunStart: specifications => {
        if (vitest.config.mergeReports) return
        onStart()
        if (announcesOtherShards && vitest.config.shard) return
        for (const specification of specifications) if (specification.pool !== 'typescript') expect(specification)
      },
      onTestModuleQueued: module => void (module.meta().typecheck || expect(module)),
    }
  }

  hear({ project, path }: TestFile, unavailable?: string): void {
    const tests = this.#testsOf(project)
    if (unavailable) tests.unavailable = unavailable
    else tests.heard.add(path)
  }

  /** Reports who is missing, and forgets the run. */
  close(notices: Notices): void {
    for (const [name, { expected, heard, unavailable }] of this.#projects) {
      const missing = [...expected].filter(path => !heard.has(path)).map(path => notices.name(path))
      if (missing.length === 0) continue
      const project = name ? `project "${name}"` : 'the root project'
      const files = someOf(missing, NAMED_AT_MOST)
      const otherRuntime =
        "run it in Node, workerd or Chromium, leave it out with --project, or use `provider: 'istanbul'`"
      if (unavailable) {
        notices.gap(
          `${project} gave no coverage, because ${unavailable}. What it ran is not counted.`,
          `To count it, ${otherRuntime}.`,
        )
      } else {
        const pool =
          heard.size === 0
            ? ` If the project has a pool that does not call Vitest's coverage hooks, list its runtime in coverage.attach and have it embed source maps, or ${otherRuntime}.`
            : ''
        notices.gap(
          `no coverage came from ${files} in ${project}, so what ran there is not counted.`,
          `If a worker died or the run was cut short, fix that and run again.${pool}`,
        )
      }
    }
    this.#projects.clear()
  }

  #testsOf(project: string): ProjectTests {
    if (!this.#projects.has(project)) this.#projects.set(project, { expected: new Set(), heard: new Set() })
    return this.#projects.get(project)!
  }
}
