import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { locateServer } from "./locate";

const LANGUAGES = ["latex", "tex", "markdown"];

/** The one running server. Starts and stops are queued, so that two never overlap. */
export class Server {
  private client: LanguageClient | undefined;
  private queue: Promise<void> = Promise.resolve();

  constructor(private readonly log: vscode.LogOutputChannel) {}

  restart(): Promise<void> {
    void this.stop();
    return this.enqueue(() => this.start());
  }

  stop(): Promise<void> {
    return this.enqueue(async () => {
      const client = this.client;
      this.client = undefined;
      if (client?.isRunning()) {
        await client.dispose();
      }
    });
  }

  private async start(): Promise<void> {
    const command = locateServer();
    this.log.info(`Starting ${command}`);
    this.client = new LanguageClient(
      "closedform",
      { command, args: ["serve", "--stdio"] },
      {
        documentSelector: LANGUAGES.flatMap((language) => [
          { language, scheme: "file" },
          { language, scheme: "untitled" },
        ]),
        initializationOptions: () => vscode.workspace.getConfiguration("closedform"),
        synchronize: { configurationSection: "closedform" },
        outputChannel: this.log,
      },
    );
    await this.client.start();
  }

  private enqueue(step: () => Promise<void>): Promise<void> {
    this.queue = this.queue.then(step).catch((error: unknown) => void this.report(error));
    return this.queue;
  }

  private async report(error: unknown): Promise<void> {
    const message = error instanceof Error ? error.message : String(error);
    this.log.error(message);
    if (await vscode.window.showErrorMessage(message, "Open Settings")) {
      await vscode.commands.executeCommand("workbench.action.openSettings", "closedform.path");
    }
  }
}
