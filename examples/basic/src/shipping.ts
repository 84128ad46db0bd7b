// No test loads this file.
export function shipping(cents: number): number {
  return cents >= 5000 ? 0 : 495
}
