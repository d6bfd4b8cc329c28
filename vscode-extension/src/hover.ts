import * as vscode from "vscode";
import { placeOf } from "./place";

const LINKS = {
  "closedform.showDetails": "Show details",
  "closedform.copyLatex": "Copy LaTeX",
  "closedform.copySympy": "Copy SymPy",
};

/** Adds links in a part of their own. What the server sends quotes the document, and stays untrusted. */
export function withLinks(
  hover: vscode.Hover | null | undefined,
  document: vscode.TextDocument,
  position: vscode.Position,
): vscode.Hover | null | undefined {
  const [first] = hover?.contents ?? [];
  // Notices come as plain text, and have nothing to show or copy.
  if (hover && first instanceof vscode.MarkdownString && /^(!\[|```)/.test(first.value)) {
    const query = encodeURIComponent(JSON.stringify([placeOf(document, position)])).replace(
      /[()]/g,
      (bracket) => `%${bracket.charCodeAt(0).toString(16)}`,
    );
    const links = Object.entries(LINKS).map(
      ([command, title]) => `[${title}](command:${command}?${query} "${title}")`,
    );
    const footer = new vscode.MarkdownString(links.join(" &nbsp;·&nbsp; "));
    footer.isTrusted = { enabledCommands: Object.keys(LINKS) };
    hover.contents.push(footer);
  }
  return hover;
}
