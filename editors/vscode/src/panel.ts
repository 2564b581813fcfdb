import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';

// The editor shows the adapter's output itself.
const PASSED_EVENTS = ['stopped', 'terminated', 'everett/changed'];

/** Everett's page, cut down to the tree and the board, talking to the editor's own adapter. */
export class MultiversePanel {
  private readonly panel: vscode.WebviewPanel;

  constructor(
    private readonly session: vscode.DebugSession,
    extension: vscode.Uri,
    onClosed: () => void,
  ) {
    const folder = vscode.Uri.joinPath(extension, 'page');
    this.panel = vscode.window.createWebviewPanel(
      'everett.multiverse',
      'Multiverse',
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      {
        enableScripts: true,
        enableForms: true,
        retainContextWhenHidden: true,
        localResourceRoots: [folder],
      },
    );
    const { webview } = this.panel;
    const address = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(folder, file));
    const own = webview.cspSource;
    webview.onDidReceiveMessage((request) => this.relay(request));
    webview.html = `<!doctype html>
      <html lang="en">
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy"
          content="default-src 'none'; script-src ${own}; style-src ${own} 'unsafe-inline'; font-src data:">
        <link rel="stylesheet" href="${address('page.css')}">
        <script defer src="${address('page.js')}"></script>
        <body></body>
      </html>`;
    this.panel.onDidDispose(onClosed);
  }

  reveal() {
    this.panel.reveal(undefined, true);
  }

  close() {
    this.panel.dispose();
  }

  overhear(message: Dap.Event) {
    if (PASSED_EVENTS.includes(message.event)) void this.panel.webview.postMessage(message);
  }

  private async relay({ seq, command, arguments: args }: Dap.Request) {
    const { webview } = this.panel;
    const outcome = await this.session.customRequest(command, args).then(
      (body) => ({ success: true, body }),
      (error: Error) => ({ success: false, message: error.message }),
    );
    await webview.postMessage({ type: 'response', request_seq: seq, command, ...outcome });
  }
}
