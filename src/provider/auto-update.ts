import type { Vitest } from 'vitest/node'
import type { ThresholdResult } from '../gate/request.ts'
import { raisedThresholds } from '../gate/thresholds.ts'
import { Problem } from '../problem.ts'
import type { Options } from './options/index.ts'
import { configFileOf } from './vitest.ts'

export async function updateThresholds(
  vitest: Vitest,
  { thresholds }: Options,
  results: ThresholdResult[],
): Promise<void> {
  const format = thresholds?.autoUpdate
  const updates = raisedThresholds(results, typeof format === 'function' ? format : value => value)
  if (updates.length === 0) return
  const { updateConfigFile } = await import('../gate/auto-update.ts')
  try {
    updateConfigFile(configFileOf(vitest), updates)
    vitest.logger.log(
      'Updating thresholds to configuration file. You may want to push with updated coverage thresholds.',
    )
  } catch (error) {
    if (!(error instanceof Problem)) throw error
    vitest.logger.warn(error.message)
  }
}
