// The prompt, on a pseudo-terminal that script(1) provides.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { binary, lamp, program, scratch, write } from './everett.mjs';

const [ctrlC, ctrlD, up] = ['\x03', '\x04', '\x1b[A'];
const prompt = /\(everett\) $/;

const patience = () => AbortSignal.timeout(60_000);

// `wrapper` is a command that the program runs under.
async function open(t, path, { wrapper = '', editrc = '' } = {}) {
  const env = {
    ...process.env,
    TERM: 'xterm',
    SHELL: '/bin/sh',
    XDG_STATE_HOME: scratch,
    HOME: scratch,
    EDITRC: write('editrc', editrc),
  };
  const command = `exec ${wrapper} "$BINARY" debug "$PROGRAM"`;
  const child = spawn('script', ['-qefc', command, '/dev/null'], {
    env: { ...env, BINARY: binary, PROGRAM: path },
  });
  t.after(() => child.kill('SIGKILL'));
  let screen = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (screen += text));
  // Waits until what appears after typing the keys matches every pattern.
  const type = async (keys, ...patterns) => {
    screen = '';
    child.stdin.write(keys);
    const signal = patience();
    for (const pattern of patterns) {
      while (!pattern.test(screen))
        await once(child.stdout, 'data', { signal }).catch(() => assert.match(screen, pattern));
    }
  };
  const leave = async (keys) => {
    child.stdin.write(keys);
    assert.deepEqual(await once(child, 'exit', { signal: patience() }), [0, null]);
  };
  await type('', /on simulator/, prompt);
  return { type, leave };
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
  await first.leave(ctrlD);

  const second = await open(t, lamp);
  await second.type(`${up}\r`, /reading = 1\r/, prompt);
  await second.type('oops\r', /error: there is no command/, prompt);
  await second.leave('q\r');
});

for (const [keys, editrc] of Object.entries({ emacs: '', vi: 'bind -v\n' })) {
  test(`a key that follows the prompt at once is not lost, with ${keys} keys`, async (t) => {
    // The program is held after each write, so keys arrive before whatever it does next.
    const wrapper = 'strace -o /dev/null -e trace=write -e inject=write:delay_exit=50ms';
    const { type, leave } = await open(t, lamp, { wrapper, editrc });
    await type(ctrlC, /\^C/, prompt);
    await type('whe\t\r', /lamp\.wat:17/, prompt);
    await leave(ctrlD);
  });
}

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
