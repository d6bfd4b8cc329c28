import * as vscode from "vscode";
import { formulaCommands } from "./commands";
import { DetailsPanel } from "./details";
import { PrivateEnvironment } from "./environment";
import { Server } from "./server";
import { StatusItem } from "./status";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("closedform", { log: true });
  const status = new StatusItem();
  const server = new Server(new PrivateEnvironment(context, log), status, log);
  const details = new DetailsPanel(server);
  context.subscriptions.push(
    log,
    status,
    details,
    ...formulaCommands(server, details),
    vscode.commands.registerCommand("closedform.stopWork", () => {
      details.stopFollowing();
      return server.execute("closedform.stop");
    }),
    vscode.commands.registerCommand("closedform.restart", () => server.restart()),
    vscode.commands.registerCommand("closedform.showLog", () => log.show()),
    vscode.window.onDidChangeActiveColorTheme(() => server.configure().then(() => details.redraw())),
    // Granting trust also comes as a change of the path, if the workspace sets one.
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("closedform")) {
        void (change.affectsConfiguration("closedform.path") ? server.restart() : server.configure());
      }
    }),
  );
  running = server;
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
