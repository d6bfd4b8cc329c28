import * as vscode from "vscode";
import type { Location } from "vscode-languageclient/node";
import type { Server } from "./server";

interface Page {
  html: string;
  pending: boolean;
}

/** The one panel of details. Its page is the server's, and may neither run scripts nor load anything. */
export class DetailsPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private shown: { place: Location; version: number | undefined } | undefined;

  constructor(private readonly server: Server) {}

  /** Fills the page in as facts come. Resolves to false if the place holds nothing to show. */
  async show(place: Location): Promise<boolean> {
    const request = { place, version: versionOf(place) };
    this.shown = request;
    const page = await this.fetch(place);
    if (page && this.shown === request) {
      this.open().reveal(undefined, true);
      void this.follow(page);
    }
    return page !== null;
  }

  /** For a new theme. */
  async redraw(): Promise<void> {
    const request = this.shown;
    if (this.panel && request && request.version === versionOf(request.place)) {
      const page = await this.fetch(request.place);
      if (page && this.panel && this.shown === request) {
        this.panel.webview.html = page.html;
      }
    }
  }

  stopFollowing(): void {
    this.shown &&= { ...this.shown };
  }

  dispose(): void {
    this.panel?.dispose();
  }

  /** Ends with an edit, after which the place may hold another formula. */
  private async follow(first: Page): Promise<void> {
    const request = this.shown;
    let page: Page | null = first;
    while (page && request && this.panel && this.shown === request) {
      this.panel.webview.html = page.html;
      const goesOn: boolean = page.pending && request.version === versionOf(request.place);
      page = goesOn ? await this.fetch(request.place) : null;
    }
  }

  private fetch(place: Location): Promise<Page | null> {
    return this.server.execute("closedform.details", place);
  }

  private open(): vscode.WebviewPanel {
    if (!this.panel) {
      const where = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      const options = { enableScripts: false, enableForms: false, localResourceRoots: [] };
      this.panel = vscode.window.createWebviewPanel("closedform.details", "closedform", where, options);
      this.panel.onDidDispose(() => {
        this.panel = undefined;
      });
    }
    return this.panel;
  }
}

function versionOf(place: Location): number | undefined {
  return vscode.workspace.textDocuments.find((document) => document.uri.toString() === place.uri)?.version;
}
