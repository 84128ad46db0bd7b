// A reporter that records the seconds from the last test file to exit, and the main process's peak memory in MB.
import fs from 'node:fs'

export default class Clock {
  #lastEnd = 0

  onInit() {
    process.on('exit', () => {
      const wait = (performance.now() - this.#lastEnd) / 1000
      fs.writeFileSync('clock.json', JSON.stringify({ wait, memory: process.resourceUsage().maxRSS / 1024 }))
    })
  }

  onTestModuleEnd() {
    this.#lastEnd = performance.now()
  }
}
