// One session of the inspector protocol (CDP), over any means of carrying its messages.

/** As much of a session as Playwright lends. */
export interface Cdp {
  send<T = unknown>(method: string, parameters?: object): Promise<T>
  on<T>(event: string, listener: (parameters: T) => void): unknown
}

export interface Message {
  id?: number
  method?: string
  params?: object
  result?: unknown
  error?: { message: string }
  sessionId?: string
}

/** For commands that only some runtimes know, or whose target may be gone. */
export function attempt<T>(cdp: Cdp, method: string, parameters?: object): Promise<T | undefined> {
  return cdp.send<T>(method, parameters).catch(() => undefined)
}

export class Session implements Cdp {
  isClosed = false
  #write: (message: Message) => void
  /** The flat sessions that share this one's connection. */
  #routes: Map<string, Session>
  /** Shared too, because some runtimes want each id once on a connection. */
  #ids: { last: number }
  #pending = new Map<number, (answer: Message) => void>()
  #listeners = new Map<string, ((parameters: never) => void)[]>()

  constructor(write: (message: Message) => void, sharesWith?: Session) {
    this.#write = write
    this.#routes = sharesWith ? sharesWith.#routes : new Map()
    this.#ids = sharesWith ? sharesWith.#ids : { last: 0 }
  }

  /** A session that is someone else's, and that stays open. */
  static around(cdp: Cdp): Session {
    const session = new Session(() => {})
    session.send = cdp.send.bind(cdp)
    session.on = (event, listener) => void (event === 'close' || cdp.on(event, listener))
    return session
  }

  send<T>(method: string, params: object = {}): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.isClosed) return reject(new Error('the connection is closed'))
      const id = ++this.#ids.last
      this.#pending.set(id, ({ error, result }) => (error ? reject(new Error(error.message)) : resolve(result as T)))
      this.#write({ id, method, params })
    })
  }

  /** Besides the protocol's events, there is `close`. */
  on<T>(event: string, listener: (parameters: T) => void): void {
    this.#listeners.set(event, [...(this.#listeners.get(event) ?? []), listener])
  }

  receive(text: string): void {
    let message: Message
    try {
      message = { ...JSON.parse(text) }
    } catch {
      return this.close()
    }
    const session = message.sessionId ? this.#routes.get(message.sessionId) : this
    if (!session || session.isClosed) return
    if (message.id === undefined) return session.#emit(message.method ?? '', message.params ?? {})
    session.#pending.get(message.id)?.(message)
    session.#pending.delete(message.id)
  }

  /** The session of a target that was attached with `flatten`. */
  flat(sessionId: string): Session {
    const child = new Session(message => this.#write({ sessionId, ...message }), this)
    this.#routes.set(sessionId, child)
    child.on('close', () => this.#routes.delete(sessionId))
    return child
  }

  close(): void {
    if (this.isClosed) return
    this.isClosed = true
    for (const settle of this.#pending.values()) settle({ error: { message: 'the connection closed' } })
    this.#pending.clear()
    this.#emit('close', {})
  }

  #emit(event: string, parameters: object): void {
    for (const listener of this.#listeners.get(event) ?? []) listener(parameters as never)
  }
}

/** A session whose messages travel inside a command of `parent`. */
export function tunnel(parent: Cdp, command: string, sessionId: string): Session {
  const session: Session = new Session(message => {
    parent.send(command, { sessionId, message: JSON.stringify(message) }).catch(() => session.close())
  })
  return session
}

/** Gives undefined if `promise` takes longer than `ms`. */
export async function within<T>(ms: number, promise: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined
  try {
    return await Promise.race([
      promise,
      new Promise<undefined>(resolve => (timer = setTimeout(() => resolve(undefined), ms))),
    ])
  } finally {
    clearTimeout(timer)
  }
}
