import * as vscode from 'vscode';
import { MultiversePanel } from './panel';

const TYPE = 'everett';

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
      resolveDebugConfiguration: (folder, configuration) => ({
        cwd: folder?.uri.fsPath,
        ...configuration,
      }),
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, {
      createDebugAdapterDescriptor({ workspaceFolder }) {
        const program = vscode.workspace
          .getConfiguration(TYPE, workspaceFolder)
          .get('path', 'everett');
        return new vscode.DebugAdapterExecutable(program, ['dap'], {
          cwd: workspaceFolder?.uri.fsPath,
        });
      },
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
