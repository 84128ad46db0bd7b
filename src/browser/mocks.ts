// Runs in the page. A mock's factory is served under the real module's URL, so the server must be told which URLs
// those are. Vitest forgets its mocks before coverage is taken, so they are noted as they are made.

export interface Mocker {
  registry?: { register?: (...parameters: unknown[]) => { type: string; url: string } }
}

let urls: Set<string> | undefined

export function watchFactoryMocks(mocker?: Mocker): void {
  const registry = mocker?.registry
  if (urls || !registry?.register) return
  const register = registry.register.bind(registry)
  const noted = (urls = new Set())
  registry.register = (...parameters) => {
    const mock = register(...parameters)
    if (mock.type === 'manual') noted.add(mock.url)
    return mock
  }
}

/** Null if this version of Vitest does not show its mocks. */
export function factoryMocks(): string[] | null {
  return urls ? [...urls] : null
}
