import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { OPEN_SETTINGS, Trouble } from "./trouble";

/** The program that `closedform.path` names, or else the first `closedform` on PATH, if there is one. */
export function installedServer(): string | undefined {
  const chosen = vscode.workspace.getConfiguration("closedform").get("path", "").trim();
  const [found] = programs(chosen || "closedform");
  if (chosen && !found) {
    throw new Trouble(
      `The setting closedform.path names "${chosen}", which is not a program.`,
      OPEN_SETTINGS,
    );
  }
  return found;
}

/** All programs of a name, in the order of PATH. */
export function programs(name: string): string[] {
  return candidates(name).filter(isProgram);
}

function candidates(name: string): string[] {
  const file = name.replace(/^~(?=[\\/])/, homedir());
  const places = file === path.basename(file) ? searchPath() : workspaceFolders();
  const paths = path.isAbsolute(file) ? [file] : places.map((folder) => path.join(folder, file));
  return process.platform === "win32" ? paths.flatMap((each) => [`${each}.exe`, each]) : paths;
}

function searchPath(): string[] {
  // A relative entry would let whatever folder is open supply the program.
  return (process.env.PATH ?? "").split(path.delimiter).filter((folder) => path.isAbsolute(folder));
}

function workspaceFolders(): string[] {
  const folders = vscode.workspace.isTrusted ? (vscode.workspace.workspaceFolders ?? []) : [];
  return folders.map((folder) => folder.uri.fsPath);
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
