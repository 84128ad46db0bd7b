/** Runs in the head of every page, before the first paint. With no `data-theme`, the style follows the system. */
export const THEME_SCRIPT = `/* eslint-disable */
{
  const KEY = 'truecov-theme'
  const LABELS = { auto: 'System', light: 'Light', dark: 'Dark', legacy: 'Legacy' }
  const page = document.documentElement

  // Storage and other frames throw when the browser keeps them from this page.
  const attempt = action => {
    try {
      return action()
    } catch {}
  }

  const show = theme => {
    if (theme === 'auto') delete page.dataset.theme
    else page.dataset.theme = theme
  }

  // Local files share cookies in Firefox, and localStorage in Chromium.
  const isLocal = location.protocol === 'file:'

  const recall = () => {
    const cookie = isLocal && attempt(() => document.cookie.split('; ').find(each => each.startsWith(KEY + '=')))
    const theme = cookie ? cookie.slice(KEY.length + 1) : attempt(() => localStorage.getItem(KEY))
    return Object.hasOwn(LABELS, theme) ? theme : 'auto'
  }

  const remember = theme => {
    attempt(() => localStorage.setItem(KEY, theme))
    if (isLocal) attempt(() => (document.cookie = KEY + '=' + theme + '; path=/; max-age=31536000'))
  }

  const followHost = host => {
    const update = () => {
      const schemes = parent.getComputedStyle(host).colorScheme.split(' ').filter(each => each === 'light' || each === 'dark')
      show(schemes.length === 1 ? schemes[0] : 'auto')
    }
    update()
    new MutationObserver(update).observe(host, { attributes: true })
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', update)
  }

  const offerPicker = () => {
    const picker = document.createElement('select')
    picker.id = 'themeSelect'
    for (const theme in LABELS) picker.add(new Option(LABELS[theme], theme))
    picker.addEventListener('change', () => {
      remember(picker.value)
      show(picker.value)
    })
    const update = () => show((picker.value = recall()))
    update()
    addEventListener('storage', update)
    addEventListener('pageshow', event => event.persisted && update())
    addEventListener('DOMContentLoaded', () => {
      const label = document.createElement('label')
      label.className = 'theme-select quiet'
      label.append('Theme ', picker)
      document.querySelector('h1').before(label)
    })
  }

  const host = attempt(() => frameElement?.ownerDocument.documentElement)
  if (host) followHost(host)
  else offerPicker()
}
`
