import fs from 'node:fs'
import { ensureChromium } from './chromium.js'
import { HOSTS, setUpHosts } from './setup.js'

export default function setup(project) {
  ensureChromium()
  return setUpHosts(fs.readdirSync(HOSTS), project)
}
