// Beside the board: the mocks, and what the program has printed.
import { useLayoutEffect, useRef } from 'preact/hooks';
import { attempt } from '../actions';
import { openDialog } from '../dialogs/Dialog';
import { MockDialog } from '../dialogs/inputs';
import { counted } from '../format';
import { board, previewed, state } from '../store';
import { Empty, IconButton, Pane } from '../widgets';

export function MocksPane() {
  const mocks = state.value?.mocks ?? [];
  return (
    <Pane name="Mocks">
      <div class="list">
        {mocks.map(({ input, value }) => (
          <div key={input} class="row">
            <button
              class="mock"
              title={`Change the mock of ${input}`}
              onClick={() => openDialog(<MockDialog initial={input} />)}
            >
              <span>{input}</span> <b>{value}</b>
            </button>
            <IconButton
              label={`Remove the mock of ${input}`}
              icon="close"
              onClick={() => attempt('everett/unmock', { input })}
            />
          </div>
        ))}
        {mocks.length === 0 && <Empty>Every input reads its sensor.</Empty>}
      </div>
    </Pane>
  );
}

export function ConsolePane() {
  const { console: text = '', consoleSkipped = 0 } = board.value ?? {};
  const list = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => list.current?.scrollTo({ top: list.current.scrollHeight }), [text]);
  return (
    <Pane name="Console" previews={previewed.value}>
      <div class="list" ref={list} tabIndex={text ? 0 : undefined}>
        {consoleSkipped > 0 && <Empty>{counted(consoleSkipped, 'byte')} came before this.</Empty>}
        {text ? <pre>{text}</pre> : <Empty>Nothing is printed yet.</Empty>}
      </div>
    </Pane>
  );
}
