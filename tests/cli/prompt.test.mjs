// The prompt, on a pseudo-terminal that script(1) provides.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { binary, lamp, program, scratch } from './everett.mjs';

const [ctrlC, ctrlD, up] = ['\x03', '\x04', '\x1b[A'];
const prompt = /\(everett\) $/;

async function open(t, path) {
  const env = {
    ...process.env,
    TERM: 'xterm',
    SHELL: '/bin/sh',
    XDG_STATE_HOME: scratch,
    HOME: scratch,
  };
  const child = spawn('script', ['-qefc', 'exec "$BINARY" debug "$PROGRAM"', '/dev/null'], {
    env: { ...env, BINARY: binary, PROGRAM: path },
  });
  t.after(() => child.kill());
  let screen = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (screen += text));
  // Waits until what appears after typing the keys matches every pattern.
  const type = async (keys, ...patterns) => {
    screen = '';
    child.stdin.write(keys);
    const signal = AbortSignal.timeout(60_000);
    for (const pattern of patterns) {
      while (!pattern.test(screen))
        await once(child.stdout, 'data', { signal }).catch(() => assert.match(screen, pattern));
    }
  };
  await type('', /on the simulator|on sim/, prompt);
  return { type, exited: once(child, 'exit') };
}

test('completion, repeating, and a history that outlives the run', async (t) => {
  const first = await open(t, lamp);
  await first.type('reverse-st\t\t', /reverse-step +reverse-stepi/);
  await first.type(ctrlC, prompt);
  await first.type('moc\t chip_a\t= 300\r', /Mocked: chip_analog_read\(0\) = 300/, prompt);
  await first.type('b lig\t\r', /Breakpoint 1: light at lamp\.wat:13/, prompt);
  await first.type('n\r', /18 +\(if /, prompt);
  await first.type('\r', /19 +\(then /, prompt);
  await first.type('bookmark größe\r', /Bookmark 'größe'/, prompt);
  await first.type('pri 1 + rea\t\r', /reading = 301/, prompt);
  await first.type(ctrlD);
  assert.deepEqual(await first.exited, [0, null]);

  const second = await open(t, lamp);
  await second.type(`${up}\r`, /reading = 1\r/, prompt);
  await second.type('oops\r', /error: there is no command/, prompt);
  await second.type('q\r');
  assert.deepEqual(await second.exited, [0, null]);
});

test('a loop with no I/O shows progress, and Ctrl-C pauses it', async (t) => {
  const { type } = await open(t, program('spin.wat'));
  await type('c\r', /4242/, /Running: \d+ instructions/);
  await type(ctrlC, /Paused/, prompt);
  await type('rsi\r', /spin\.wat:\d/, prompt);
});

test('delays take real time, until the speed says otherwise', async (t) => {
  const { type } = await open(t, lamp);
  await type('c\r', /Running/);
  await type(ctrlC, /Paused/, /lamp\.wat:2[34]/, prompt);
  await type('speed 0\r', /no time/, prompt);
  await type('c\r', /returned -2/, prompt);
});
