import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import * as vscode from 'vscode';
import { MultiversePanel } from './panel';

const TYPE = 'everett';

// If an adapter cannot be started, VS Code ends the session without a word.
async function findAdapter(folder?: vscode.WorkspaceFolder) {
  const program = vscode.workspace.getConfiguration(TYPE, folder).get('path', 'everett');
  const options = { cwd: folder?.uri.fsPath };
  await promisify(execFile)(program, ['--version'], options).catch(({ message }: Error) => {
    throw new Error(
      `Cannot run "${program}" (${message.trim()}). Put Everett on PATH, or name it in the setting everett.path.`,
    );
  });
  return new vscode.DebugAdapterExecutable(program, ['dap'], options);
}

export function activate({ subscriptions, extensionUri }: vscode.ExtensionContext) {
  const panels = new Map<string, MultiversePanel>();

  function show(session = vscode.debug.activeDebugSession) {
    if (session?.type !== TYPE) return;
    const panel =
      panels.get(session.id) ??
      new MultiversePanel(session, extensionUri, () => panels.delete(session.id));
    panels.set(session.id, panel);
    panel.reveal();
  }

  subscriptions.push(
    vscode.debug.registerDebugConfigurationProvider(TYPE, {
      // With no launch.json the configuration is empty, and null has VS Code write one.
      resolveDebugConfiguration: (folder, configuration) =>
        configuration.request ? { cwd: folder?.uri.fsPath, ...configuration } : null,
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, {
      createDebugAdapterDescriptor: ({ workspaceFolder }) => findAdapter(workspaceFolder),
    }),
    vscode.debug.registerDebugAdapterTrackerFactory(TYPE, {
      createDebugAdapterTracker: (session) => ({
        onDidSendMessage(message) {
          if (message.event === 'initialized' && !session.configuration.noDebug) show(session);
          panels.get(session.id)?.overhear(message);
        },
      }),
    }),
    vscode.debug.onDidTerminateDebugSession(({ id }) => panels.get(id)?.close()),
    vscode.commands.registerCommand('everett.showMultiverse', () => show()),
  );
}
