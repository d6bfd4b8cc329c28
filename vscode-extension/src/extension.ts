import * as vscode from "vscode";
import { Server } from "./server";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("closedform", { log: true });
  server = new Server(log);
  const restart = () => server?.restart();
  context.subscriptions.push(
    log,
    vscode.commands.registerCommand("closedform.restart", restart),
    vscode.commands.registerCommand("closedform.showLog", () => log.show()),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("closedform.path")) {
        void restart();
      }
    }),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
