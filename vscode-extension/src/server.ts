import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  type Executable,
  ExecuteCommandRequest,
  LanguageClient,
  type Location,
  State,
} from "vscode-languageclient/node";
import type { PrivateEnvironment } from "./environment";
import { withLinks } from "./hover";
import { installedServer } from "./locate";
import type { StatusItem } from "./status";
import { describe, report } from "./trouble";

const LANGUAGES = [
  ...["latex", "tex", "rsweave", "jlweave", "pweave"],
  ...["markdown", "markdown_latex_combined", "quarto", "rmd"],
  "typst",
];

/** The one running server. Starts and stops are queued, so that two never overlap. */
export class Server {
  private client: LanguageClient | undefined;
  private queue: Promise<void> = Promise.resolve();

  constructor(
    private readonly environment: PrivateEnvironment,
    private readonly status: StatusItem,
    private readonly log: vscode.LogOutputChannel,
  ) {}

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

  async configure(): Promise<void> {
    await this.queue;
    if (this.client?.isRunning()) {
      await this.client.sendNotification(DidChangeConfigurationNotification.type, { settings: settings() });
    }
  }

  async execute<Answer>(command: string, place?: Location): Promise<Answer> {
    await this.queue;
    if (!this.client?.isRunning()) {
      throw new Error('The closedform server is not running. Try "closedform: Restart Server".');
    }
    return this.client.sendRequest(ExecuteCommandRequest.type, { command, arguments: place ? [place] : [] });
  }

  private async start(): Promise<void> {
    this.status.setServer("starting");
    const program = await this.program();
    this.log.info(`Starting ${program.command}`);
    this.client = new LanguageClient("closedform", program, {
      documentSelector: [
        ...["file", "untitled"].flatMap((scheme) => LANGUAGES.map((language) => ({ language, scheme }))),
        { notebook: "*", language: "markdown" },
      ],
      initializationOptions: settings,
      outputChannel: this.log,
      middleware: {
        provideHover: async (document, position, token, next) =>
          withLinks(await next(document, position, token), document, position),
      },
    });
    this.client.onNotification("closedform/status", (counts) => this.status.setCounts(counts));
    this.client.onDidChangeState(({ newState }) =>
      this.status.setServer(
        newState === State.Running ? "running" : newState === State.Starting ? "starting" : "stopped",
      ),
    );
    await this.client.start();
  }

  private async program(): Promise<Executable> {
    const installed = installedServer();
    // Without -I, a folder of the workspace could stand in for the package.
    return installed
      ? { command: installed, args: ["serve", "--stdio"] }
      : { command: await this.environment.python(), args: ["-I", "-m", "closedform", "serve", "--stdio"] };
  }

  private enqueue(step: () => Promise<void>): Promise<void> {
    this.queue = this.queue.then(step).catch((error: unknown) => {
      this.status.setServer("stopped");
      this.log.error(describe(error));
      void report(error);
    });
    return this.queue;
  }
}

function settings(): object {
  const { Light, HighContrastLight } = vscode.ColorThemeKind;
  const theme = [Light, HighContrastLight].includes(vscode.window.activeColorTheme.kind) ? "light" : "dark";
  return { ...vscode.workspace.getConfiguration().get<object>("closedform"), theme, status: true };
}
