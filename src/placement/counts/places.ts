// The places of a part at which control is counted.
import type { Part } from '../trees/part.ts'
import type { Place } from './solver.ts'

export const PLACES_PER_PART = 6

export const entryOf = ({ index }: Part): Place => index * PLACES_PER_PART
export const exitOf = ({ index }: Part): Place => index * PLACES_PER_PART + 1
/** Where control goes that passes a right operand by, leaves a loop by its test, or is sent to a clause. */
export const bypassOf = ({ index }: Part): Place => index * PLACES_PER_PART + 2
export const spareOf = ({ index }: Part): Place => index * PLACES_PER_PART + 3
/** The exits of a condition, by its value. */
export const truthyOf = ({ index }: Part): Place => index * PLACES_PER_PART + 4
export const falsyOf = ({ index }: Part): Place => index * PLACES_PER_PART + 5
