import fs from 'node:fs'
import { ensureChromium } from './chromium.js'
import { ensureFirefox } from './firefox.js'
import { ensureReaders } from './readers.js'
import { HOSTS, setUpHosts } from './setup.js'

export default function setup(project) {
  ensureChromium()
  ensureFirefox()
  ensureReaders()
  return setUpHosts(fs.readdirSync(HOSTS), project)
}
