import * as vscode from "vscode";

interface Counts {
  uri: string;
  busy: boolean;
  proved: number;
  checked: number;
  false: number;
  undecided?: number;
  unread?: number;
}

type ServerState = "starting" | "running" | "stopped";

/** Shows work in progress, and how the claims of the active document stand. */
export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right, 100);
  private readonly counts = new Map<string, Counts>();
  private server: ServerState = "starting";
  private readonly listeners = [
    vscode.window.onDidChangeActiveTextEditor(() => this.show()),
    vscode.window.onDidChangeActiveNotebookEditor(() => this.show()),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => this.forget(uri)),
    vscode.workspace.onDidCloseNotebookDocument(({ uri }) => this.forget(uri)),
  ];

  constructor() {
    this.item.name = "closedform";
  }

  setServer(state: ServerState): void {
    this.server = state;
    if (state !== "running") {
      this.counts.clear();
    }
    this.show();
  }

  setCounts(counts: Counts): void {
    this.counts.set(counts.uri, counts);
    this.show();
  }

  dispose(): void {
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }

  private forget(uri: vscode.Uri): void {
    this.counts.delete(uri.toString());
    this.show();
  }

  private show(): void {
    const active = vscode.window.activeNotebookEditor?.notebook ?? vscode.window.activeTextEditor?.document;
    const counts = this.counts.get(active?.uri.toString() ?? "");
    if (this.server === "stopped") {
      this.set("$(error) closedform", "The server is not running. Click for the log.", "closedform.showLog");
    } else if (this.server === "starting") {
      this.set("$(loading~spin) closedform", "Starting. Click for the log.", "closedform.showLog");
    } else if (counts?.busy) {
      this.set(
        `$(loading~spin) ${tally(counts) || "closedform"}`,
        "Computing. Click to stop.",
        "closedform.stopWork",
      );
    } else if (counts && tally(counts)) {
      const command = counts.false ? "workbench.actions.view.problems" : undefined;
      const icon = counts.false ? "warning" : unchecked(counts) ? "info" : "check";
      this.set(`$(${icon}) ${tally(counts)}`, "The formulas in this document", command);
    } else {
      this.item.hide();
    }
  }

  private set(text: string, tooltip: string, command: string | undefined): void {
    Object.assign(this.item, { text, tooltip: `closedform: ${tooltip}`, command });
    this.item.show();
  }
}

function tally(counts: Counts): string {
  const kinds = (["proved", "checked", "false"] as const).filter((kind) => counts[kind]);
  const rest = unchecked(counts) ? [`${unchecked(counts)} not checked`] : [];
  return [...kinds.map((kind) => `${counts[kind]} ${kind}`), ...rest].join(" · ");
}

/** An older server, found on PATH, sends neither count. */
function unchecked(counts: Counts): number {
  return (counts.undecided ?? 0) + (counts.unread ?? 0);
}
