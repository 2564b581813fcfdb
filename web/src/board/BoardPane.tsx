import type { FunctionComponent } from 'preact';
import { attempt } from '../actions';
import { classes } from '../format';
import type { LegalValues, Part } from '../protocol';
import { board, isStopped, previewed, state } from '../store';
import { Button, Empty, IconButton, Pane } from '../widgets';
import { Buzzer, Led, Motor, Pixels, Readout } from './outputs';
import { Sensor } from './sensors';

const PICTURES: Partial<Record<Part['kind'], FunctionComponent<{ part: Part }>>> = {
  led: Led,
  motor: Motor,
  pixels: Pixels,
  buzzer: Buzzer,
  output: Readout,
};

const SPEEDS = new Map([
  [0.25, 'Slow motion'],
  [1, 'Real time'],
  [10, '10× speed'],
  [0, 'No delays'],
]);

function InputPart({ part, sensor }: { part: Part; sensor: LegalValues }) {
  const now = state.value;
  const isLive = now?.isSimulated === true && !previewed.value;
  const mock = now?.mocks.find(({ input }) => input === sensor.input);
  const setting = isLive ? now.sensors.find(({ input }) => input === sensor.input) : undefined;
  const read = part.reading === undefined ? 'not read yet' : `last read ${part.reading}`;
  return (
    <>
      <div class="picture">
        <Sensor
          part={part}
          sensor={sensor}
          value={setting?.value ?? (isLive ? part.nextReading : undefined) ?? part.reading ?? ''}
          disabled={!isLive}
        />
      </div>
      <h3 title={`${sensor.input}: ${sensor.legal} ${sensor.why}`}>{part.name}</h3>
      {mock && !previewed.value ? <p class="mocked">mocked as {mock.value}</p> : <p>{read}</p>}
      <span class="actions">
        {setting && (
          <IconButton
            label={`Let ${part.name} read by itself again`}
            icon="discard"
            onClick={() => attempt('everett/unsetSensor', { input: sensor.input })}
          />
        )}
      </span>
      {part.hasHandler && !previewed.value && (
        <span class="fire">
          <IconButton
            label={`Fire the interrupt of ${part.name} at the current node`}
            icon="zap"
            onClick={() => attempt('everett/fireInterrupt', { pin: part.index })}
          />
        </span>
      )}
    </>
  );
}

function OutputPart({ part }: { part: Part }) {
  const Picture = PICTURES[part.kind];
  const letter = { led: 'p', motor: 'e' }[part.kind as string];
  return (
    <>
      <div class="picture">{Picture && <Picture part={part} />}</div>
      <h3 title={letter && `${letter}${part.index} in expressions`}>{part.name}</h3>
      {part.kind !== 'output' && <p title={part.text}>{part.text}</p>}
      <span class="actions">
        {letter && isStopped.value && !previewed.value && (
          <IconButton
            label={`Go back to the last change of ${part.name}`}
            icon="history"
            onClick={() => attempt('everett/lastChange', { expression: `${letter}${part.index}` })}
          />
        )}
      </span>
    </>
  );
}

function BoardTools() {
  const now = state.value;
  if (!now) return null;
  const speeds = new Map([[now.speed, `${now.speed}× speed`], ...SPEEDS]);
  return (
    <>
      {(now.holdsInterrupts || board.value?.parts.some((part) => part.hasHandler)) && (
        <Button
          label="Hold interrupts"
          icon="bell-slash"
          tip="Keep real interrupts waiting while you step"
          pressed={now.holdsInterrupts}
          onClick={() => attempt('everett/configure', { holdInterrupts: !now.holdsInterrupts })}
        />
      )}
      {now.isSimulated && (
        <select
          aria-label="Speed of simulated delays"
          value={now.speed}
          onChange={(event) =>
            attempt('everett/configure', { speed: Number(event.currentTarget.value) })
          }
        >
          {[...speeds.keys()]
            .sort((a, b) => (a || Infinity) - (b || Infinity))
            .map((speed) => (
              <option key={speed} value={speed}>
                {speeds.get(speed)}
              </option>
            ))}
        </select>
      )}
    </>
  );
}

export function BoardPane() {
  const parts = board.value?.parts;
  return (
    <Pane name="Board" tools={<BoardTools />} previews={previewed.value}>
      <div class="parts">
        {parts?.map((part) => (
          <div
            key={part.name}
            class={classes('part', `is-${part.kind}`)}
            role="group"
            aria-label={part.name}
            style={CSS.supports('color', part.colour) ? { '--colour': part.colour } : {}}
          >
            {part.sensor ? (
              <InputPart part={part} sensor={part.sensor} />
            ) : (
              <OutputPart part={part} />
            )}
          </div>
        ))}
        {parts?.length === 0 && <Empty>Parts appear here as the program uses them.</Empty>}
      </div>
    </Pane>
  );
}
