import type * as vscode from "vscode";
import { Location, Range } from "vscode-languageclient/node";

/** A cursor or a selection, as the server's commands take it. */
export function placeOf(document: vscode.TextDocument, start: vscode.Position, end = start): Location {
  const range = Range.create(start.line, start.character, end.line, end.character);
  return Location.create(document.uri.toString(), range);
}
