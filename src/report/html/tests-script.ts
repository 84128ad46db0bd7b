/** Runs after the listing of a page whose counts name their test files. */
export const TESTS_SCRIPT = `/* eslint-disable */
{
  const { names, lists } = JSON.parse(document.getElementById('testLists').textContent)
  const create = (tag, properties) => Object.assign(document.createElement(tag), properties)

  const popup = create('div', { className: 'which-tests', hidden: true })
  const announcer = create('div', { role: 'status' })
  announcer.append(popup)
  document.body.append(announcer)
  document.querySelector('p.quiet').append('Select the count of a line to see which test files ran it.')

  let opener

  const close = () => {
    opener?.removeAttribute('aria-expanded')
    opener = undefined
    popup.hidden = true
  }

  const toggle = count => {
    const wasOpen = count === opener
    close()
    if (wasOpen) return
    const tests = lists[count.dataset.tests]
    const heading = 'Line ' + count.dataset.line + ' ran in ' + tests.length + (tests.length === 1 ? ' test file' : ' test files')
    const list = create('ul')
    for (const test of tests) list.append(create('li', { textContent: names[test] }))
    popup.replaceChildren(create('strong', { textContent: heading }), list)
    const box = count.getBoundingClientRect()
    popup.style.left = box.right + scrollX + 'px'
    popup.style.top = box.bottom + scrollY + 'px'
    popup.hidden = false
    popup.scrollIntoView({ block: 'nearest' })
    opener = count
    count.setAttribute('aria-expanded', 'true')
  }

  document.addEventListener('click', ({ target }) => {
    if (target.matches('[data-tests]')) toggle(target)
    else if (!popup.contains(target)) close()
  })

  document.addEventListener('keydown', event => {
    if (event.key === 'Escape') close()
    else if ((event.key === 'Enter' || event.key === ' ') && event.target.matches('[data-tests]')) {
      event.preventDefault()
      toggle(event.target)
    }
  })
}
`
