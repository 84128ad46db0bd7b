// The explorer's page. It is built into one script, which the reporter puts in each report.
import { render } from 'preact'
import { reasonOf } from '../../../problem.ts'
import { loadSummary } from './model/load.ts'
import base from './styles/base.css?raw'
import code from './styles/code.css?raw'
import files from './styles/files.css?raw'
import header from './styles/header.css?raw'
import overview from './styles/overview.css?raw'
import source from './styles/source.css?raw'
import theme from './styles/theme.css?raw'
import treemap from './styles/treemap.css?raw'
import { App } from './views/app.tsx'

const waiting = document.getElementById('waiting')!
const styles = [theme, base, header, code, treemap, overview, files, source]
document.head.appendChild(document.createElement('style')).textContent = styles.join('')

loadSummary().then(
  summary => {
    const root = document.createElement('div')
    waiting.replaceWith(root)
    render(<App summary={summary} />, root)
  },
  error => (waiting.textContent = `This report cannot be read (${reasonOf(error)}). Download or write it again.`),
)
