import fs from 'node:fs'
import { ensureChromium } from './chromium.js'
import { ensureFirefox } from './firefox.js'
import { HOSTS, setUpHosts } from './setup.js'

export default function setup(project) {
  ensureChromium()
  ensureFirefox()
  return setUpHosts(fs.readdirSync(HOSTS), project)
}
