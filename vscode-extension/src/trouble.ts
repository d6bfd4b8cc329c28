import * as vscode from "vscode";

interface Remedy extends vscode.MessageItem {
  apply(): Thenable<unknown>;
}

export const OPEN_SETTINGS: Remedy = {
  title: "Open Settings",
  apply: () => vscode.commands.executeCommand("workbench.action.openSettings", "closedform.path"),
};
export const GET_PYTHON: Remedy = {
  title: "Get Python",
  apply: () => vscode.env.openExternal(vscode.Uri.parse("https://www.python.org/downloads/")),
};
const TRY_AGAIN: Remedy = {
  title: "Try Again",
  apply: () => vscode.commands.executeCommand("closedform.restart"),
};
const SHOW_LOG: Remedy = {
  title: "Show Log",
  apply: () => vscode.commands.executeCommand("closedform.showLog"),
};

/** A reason why the server cannot start, with what the user can do about it. */
export class Trouble extends Error {
  constructor(
    message: string,
    readonly remedy: Remedy,
  ) {
    super(message);
  }
}

export function describe(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export async function report(error: unknown): Promise<void> {
  const remedy = error instanceof Trouble ? error.remedy : SHOW_LOG;
  const chosen = await vscode.window.showErrorMessage(describe(error), remedy, TRY_AGAIN);
  await chosen?.apply();
}
