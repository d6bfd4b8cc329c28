import * as vscode from "vscode";
import { Location } from "vscode-languageclient/node";
import type { DetailsPanel } from "./details";
import { placeOf } from "./place";
import type { Server } from "./server";

interface Result {
  label: string;
  text: string;
  latex: string;
  sympy: string;
}

/** The commands about a formula: the one that a hover's link names, or else the one at the cursor. */
export function formulaCommands(server: Server, details: DetailsPanel): vscode.Disposable[] {
  const commands: Record<string, (place: Location) => Promise<boolean>> = {
    "closedform.showDetails": (place) => details.show(place),
    "closedform.solveSelection": (place) => details.show(place),
    "closedform.copyLatex": (place) => copy(server, place, "latex"),
    "closedform.copySympy": (place) => copy(server, place, "sympy"),
  };
  return Object.entries(commands).map(([name, run]) =>
    vscode.commands.registerCommand(name, async (given?: unknown) => {
      const place = Location.is(given) ? given : selection();
      if (!place || !(await run(place))) {
        void vscode.window.showInformationMessage(
          "closedform has no result here. Try a recurrence, a sum or a function.",
        );
      }
    }),
  );
}

function selection(): Location | undefined {
  const editor = vscode.window.activeTextEditor;
  return editor && placeOf(editor.document, editor.selection.start, editor.selection.end);
}

async function copy(server: Server, place: Location, format: "latex" | "sympy"): Promise<boolean> {
  const results = (await server.execute<Result[] | null>("closedform.results", place)) ?? [];
  const items = results.map((result) => ({ label: result.label, description: result.text, result }));
  const chosen =
    items.length > 1
      ? await vscode.window.showQuickPick(items, { placeHolder: "Copy which result?" })
      : items[0];
  if (chosen) {
    await vscode.env.clipboard.writeText(chosen.result[format]);
    vscode.window.setStatusBarMessage("$(check) Copied", 3000);
  }
  return items.length > 0;
}
