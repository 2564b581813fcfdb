// The packed extension, with the real adapter and its panel in a real browser. VS Code itself is a
// stand-in that offers just the calls the extension makes.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { Editor } from '../dap/editor.mjs';
import { everett, mortal, root, scratch, test } from '../dap/programs.mjs';
import { newPage, userOf } from './browser.mjs';

const ORIGIN = 'http://webview.invalid';

function unpack() {
  const vsix = join(scratch, 'everett.vsix');
  execFileSync(join(root, 'editors/vscode/package'), [vsix], mortal);
  execFileSync('unzip', ['-q', vsix, '-d', scratch]);
  return join(scratch, 'extension');
}

function standIn(webview, settings) {
  const registered = {};
  const keep = (name) => (first, second) => (registered[name] = second ?? first);
  const vscode = {
    debug: {
      registerDebugConfigurationProvider: keep('configurations'),
      registerDebugAdapterDescriptorFactory: keep('adapters'),
      registerDebugAdapterTrackerFactory: keep('trackers'),
      onDidTerminateDebugSession: keep('terminated'),
    },
    commands: { registerCommand: (name, run) => (registered[name] = run) },
    workspace: { getConfiguration: () => ({ get: (name) => settings[name] }) },
    window: { createWebviewPanel: () => ({ webview, reveal() {}, onDidDispose() {} }) },
    Uri: { joinPath: join },
    ViewColumn: {},
    DebugAdapterExecutable: class {
      constructor(command, args) {
        Object.assign(this, { command, args });
      }
    },
  };
  return { vscode, registered };
}

test('the extension starts the adapter, and its panel shows the tree and the board', async (t) => {
  const folder = unpack();
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json')));
  const page = await newPage(t);
  const webview = {
    cspSource: ORIGIN,
    asWebviewUri: (path) => `${ORIGIN}/${basename(path)}`,
    onDidReceiveMessage: (listener) => (webview.listener = listener),
    postMessage: (message) =>
      page.evaluate((sent) => postMessage(sent, '*'), message).catch(() => 'closed'),
  };
  const settings = { path: 'no-such-everett' };
  const { vscode, registered } = standIn(webview, settings);
  const load = Module._load;
  Module._load = (name, ...rest) => (name === 'vscode' ? vscode : load(name, ...rest));
  createRequire(import.meta.url)(join(folder, manifest.main)).activate({
    subscriptions: [],
    extensionUri: folder,
  });
  for (const { command } of manifest.contributes.commands) assert.ok(registered[command], command);

  const workspaceFolder = { uri: { fsPath: scratch } };
  assert.equal(registered.configurations.resolveDebugConfiguration(workspaceFolder, {}), null);
  const configuration = registered.configurations.resolveDebugConfiguration(workspaceFolder, {
    request: 'launch',
    program: 'spin.wat',
    stopOnEntry: true,
  });
  const findAdapter = () => registered.adapters.createDebugAdapterDescriptor({ workspaceFolder });
  await assert.rejects(findAdapter(), /no-such-everett.*everett\.path/);
  settings.path = everett;
  const { command, args } = await findAdapter();
  const editor = new Editor(t, command, args);
  const session = {
    id: '1',
    type: 'everett',
    configuration,
    customRequest: (name, given) => editor.ask(name, given),
  };
  editor.on('message', registered.trackers.createDebugAdapterTracker(session).onDidSendMessage);
  await editor.load(configuration);
  await editor.move('configurationDone');

  await page.exposeFunction('toExtension', (message) => void webview.listener(message));
  await page.addInitScript('window.acquireVsCodeApi = () => ({ postMessage: toExtension })');
  await page.route('**/*', (route) => {
    const file = basename(new URL(route.request().url()).pathname);
    return route.fulfill(
      file
        ? { path: join(folder, 'page', file) }
        : { contentType: 'text/html', body: webview.html },
    );
  });
  await page.goto(ORIGIN);

  const user = userOf(page);
  await user.mock(1);
  assert.equal(await user.region('Source').count(), 0);
  await editor.ask('everett/nextIo', { count: 3 });
  await user.seesPart('Pin 10', 'on');
  await user.clickNode(/before chip_digital_read/);
  const stop = editor.waitForEvent('stopped');
  await user.click('Jump');
  await stop;
  assert.equal((await editor.part('Pin 10')).level, 0);
});
