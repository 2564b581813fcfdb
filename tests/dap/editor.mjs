// An editor's side of `everett dap`.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { everett, mortal, PATIENCE_MS } from './programs.mjs';

/** Every message that any adapter of this process has sent. */
export const traffic = [];

export class Editor extends DebugClient {
  messages = [];

  /** The adapter ends with the test. */
  constructor(test, executable = everett, args = ['dap']) {
    super(executable, '', 'everett');
    this.defaultTimeout = PATIENCE_MS;
    this.process = spawn(executable, args, { ...mortal, stdio: ['pipe', 'pipe', 'inherit'] });
    this.exit = once(this.process, 'exit');
    this.connect(this.process.stdout, this.process.stdin);
    test.after(async () => {
      this.process.stdin.end();
      assert.deepEqual(await this.exit, [0, null]);
    });
  }

  dispatch(text) {
    const message = JSON.parse(text);
    this.messages.push(message);
    traffic.push(message);
    this.emit('message', message);
    super.dispatch(text);
  }

  /** A response's body. */
  async ask(command, args = {}) {
    return (await this.send(command, { threadId: 1, ...args })).body;
  }

  /** The body of the next such event that follows a request. */
  async until(event, command, args) {
    await this.ask('threads'); // lets the events of earlier requests pass
    const [[{ body }]] = await Promise.all([once(this, event), this.ask(command, args)]);
    return body;
  }

  move(command, args) {
    return this.until('stopped', command, args);
  }

  async load(options, client = {}) {
    await this.ask('initialize', { adapterID: 'everett', ...client });
    await this.until('initialized', 'launch', { speed: 0, ...options });
  }

  async top(node) {
    return (await this.ask('stackTrace', { node })).stackFrames[0];
  }

  async value(expression, node) {
    return (await this.ask('evaluate', { expression, frameId: (await this.top(node)).id })).result;
  }

  async members({ variablesReference }, page = {}) {
    const { variables } = await this.ask('variables', { variablesReference, ...page });
    return Object.fromEntries(variables.map((variable) => [variable.name, variable]));
  }

  async scope(name) {
    const { scopes } = await this.ask('scopes', { frameId: (await this.top()).id });
    return scopes.find((scope) => scope.name === name);
  }

  async breakAt(path, ...breakpoints) {
    return (await this.ask('setBreakpoints', { source: { path }, breakpoints })).breakpoints;
  }

  async part(name, node) {
    return (await this.ask('everett/board', { node })).parts.find((part) => part.name === name);
  }

  async cursor() {
    return (await this.ask('everett/state')).cursor;
  }
}

/** Stands at the start of the program. */
export async function launch(test, options, client) {
  const editor = new Editor(test);
  await editor.load({ stopOnEntry: true, ...options }, client);
  assert.equal((await editor.move('configurationDone')).reason, 'entry');
  return editor;
}
