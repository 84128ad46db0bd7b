// The top of the overview: whether the result can be believed, and whether it passes.
import type { VNode } from 'preact'
import type { Gate } from '../../data.ts'
import { countText, numberText } from '../model/figures.ts'
import { sourceLink } from '../model/route.ts'
import { useSummary } from './hooks.ts'
import { Icon, useSome } from './parts.tsx'

const SIGNS = { met: 'met', missed: 'missed', unconfirmed: 'warning' } as const

export function Verdict(): VNode {
  const { gates, incomplete, files } = useSummary()
  const [shown, more] = useSome(gates, 8, 'gates')
  const missed = gates.filter(({ verdict }) => verdict === 'missed').length
  const failure =
    gates.length === 1 ? 'The gate is missed' : `${numberText(missed)} of ${countText(gates.length, 'gate')} missed`
  const [sign, headline] =
    missed > 0
      ? (['missed', incomplete.length > 0 ? `${failure}, and the data is incomplete` : failure] as const)
      : incomplete.length > 0
        ? (['warning', 'The data is incomplete'] as const)
        : gates.length > 0
          ? (['met', gates.length === 1 ? 'The gate is met' : `All ${gates.length} gates are met`] as const)
          : ([undefined, `Coverage of ${countText(files.length, 'file')}`] as const)
  return (
    <section class="verdict">
      <h1>
        {sign && (
          <span class={`seal ${sign}`}>
            <Icon name={sign} />
          </span>
        )}
        {headline}
      </h1>
      {gates.length > 0 && (
        <ul class="gates">
          {shown.map(gate => (
            <GateItem gate={gate} />
          ))}
        </ul>
      )}
      {more}
      {incomplete.length > 0 && (
        <div class="card incomplete">
          <h2>Why the data is incomplete</h2>
          <Messages messages={incomplete} />
        </div>
      )}
    </section>
  )
}

function GateItem({ gate: { scope, metric, threshold, actual, verdict, missedBy } }: { gate: Gate }): VNode {
  const figure = (value: number): string => (threshold < 0 ? `${numberText(value)} uncovered` : `${value}%`)
  const [files, more] = useSome(missedBy ?? [], 6, 'files')
  return (
    <li class={`gate ${verdict}`}>
      <Icon name={SIGNS[verdict]} />
      <div>
        <b>
          {scope}, {metric}: {verdict}
        </b>
        <p>
          {missedBy && 'Worst '}
          {figure(actual)}, {threshold < 0 ? `at most ${numberText(-threshold)} allowed` : `needs ${threshold}%`}
        </p>
        {files.length > 0 && (
          <ul>
            {files.map(file => (
              <li>
                <a href={sourceLink(file.name)}>{file.name}</a> {figure(file.actual)}
              </li>
            ))}
            {more && <li>{more}</li>}
          </ul>
        )}
      </div>
    </li>
  )
}

/** A message's first line says what happened, and the rest what to do. */
export function Messages({ messages }: { messages: string[] }): VNode {
  const [shown, more] = useSome(messages, 4, 'messages')
  return (
    <>
      <ul class="messages">
        {shown.map(message => {
          const [what, ...wayOut] = message.replace(/^truecov: /, '').split('\n')
          return (
            <li>
              <p>{what}</p>
              <p class="muted">{wayOut.join('\n')}</p>
            </li>
          )
        })}
      </ul>
      {more}
    </>
  )
}
