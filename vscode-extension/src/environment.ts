import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs/promises";
import * as path from "node:path";
import * as vscode from "vscode";
import { programs } from "./locate";
import { describe, GET_PYTHON, Trouble } from "./trouble";

const PYTHONS = [
  ...["python3", "python", "python3.14", "python3.13", "python3.12", "python3.11", "py"],
  // An editor started from the dock has a bare PATH.
  ...(process.platform === "darwin" ? ["/opt/homebrew/bin/python3", "/usr/local/bin/python3"] : []),
];
const IS_RECENT = "import sys; sys.exit(sys.version_info < (3, 11))";
const PIP_INSTALL = [
  "-m",
  "pip",
  "install",
  "--disable-pip-version-check",
  "--no-input",
  "--only-binary=:all:",
];
const UNUSED_FOR_MS = 14 * 24 * 60 * 60 * 1000;

/** A Python environment that holds the wheel which the extension carries. Each wheel gets its own. */
export class PrivateEnvironment {
  private readonly home: string;
  private readonly dist: string;

  constructor(
    context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
  ) {
    this.home = path.join(context.globalStorageUri.fsPath, "environments");
    this.dist = context.asAbsolutePath("dist");
  }

  /** Its interpreter, once it is set up. */
  async python(): Promise<string> {
    const wheel = await this.wheel();
    const digest = createHash("sha256").update(await fs.readFile(wheel));
    const folder = path.join(this.home, digest.digest("hex").slice(0, 12));
    await fs.mkdir(this.home, { recursive: true });
    if (!(await this.works(folder))) {
      await this.setUp(folder, wheel);
    }
    await fs.utimes(folder, new Date(), new Date());
    this.removeUnused().catch((error: unknown) => this.log.warn(describe(error)));
    return interpreter(folder);
  }

  private async wheel(): Promise<string> {
    const name = (await fs.readdir(this.dist)).find((file) => file.endsWith(".whl"));
    if (!name) {
      throw new Error("This build of the closedform extension carries no server.");
    }
    return path.join(this.dist, name);
  }

  /** An update of the system's Python can break an environment. */
  private works(folder: string): Promise<boolean> {
    return this.succeeds(interpreter(folder), "import closedform");
  }

  private async setUp(folder: string, wheel: string): Promise<void> {
    const base = await this.basePython();
    // Built aside and then renamed, so that no window ever finds half an environment.
    const draft = await fs.mkdtemp(`${folder}-`);
    const title = "Setting up closedform";
    const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
    try {
      await vscode.window.withProgress(options, (progress, token) => {
        const stop = new AbortController();
        token.onCancellationRequested(() => stop.abort());
        return this.build(base, draft, wheel, stop.signal, (message) => progress.report({ message }));
      });
      if (!(await this.works(folder))) {
        await remove(folder);
        await fs.rename(draft, folder);
      }
    } finally {
      await remove(draft);
    }
  }

  private async build(
    base: string,
    folder: string,
    wheel: string,
    signal: AbortSignal,
    say: (step: string) => void,
  ): Promise<void> {
    const failure = (advice: string) => () => {
      throw new Error(signal.aborted ? "Setting up closedform was cancelled." : advice);
    };
    say("creating a private Python environment…");
    await this.run(base, ["-m", "venv", folder], signal).catch(
      failure(
        `closedform could not create an environment with ${base}. On Debian or Ubuntu, install python3-venv.`,
      ),
    );
    await this.run(interpreter(folder), [...PIP_INSTALL, wheel], signal, (output) => {
      const name = /^Collecting ([\w.-]+)/m.exec(output)?.[1];
      if (name || output.includes("Installing collected")) {
        say(name ? `fetching ${name}…` : "installing…");
      }
    }).catch(failure("closedform could not install its libraries. This needs the network, once."));
  }

  private async basePython(): Promise<string> {
    for (const python of PYTHONS.flatMap(programs)) {
      if (await this.succeeds(python, IS_RECENT)) {
        return python;
      }
    }
    throw new Trouble(
      "closedform needs Python 3.11 or newer, and found none on PATH. Install it from python.org or with your package manager.",
      GET_PYTHON,
    );
  }

  /** Not at once: another window may still run an older version of the extension. */
  private async removeUnused(): Promise<void> {
    for (const name of await fs.readdir(this.home)) {
      const folder = path.join(this.home, name);
      if ((await fs.stat(folder)).mtimeMs < Date.now() - UNUSED_FOR_MS) {
        await remove(folder);
      }
    }
  }

  private succeeds(python: string, program: string): Promise<boolean> {
    return this.run(python, ["-c", program], AbortSignal.timeout(60_000)).then(
      () => true,
      () => false,
    );
  }

  private run(python: string, args: string[], signal: AbortSignal, listen?: (output: string) => void) {
    this.log.info(`Running ${python} ${args.join(" ")}`);
    // Away from the workspace, whose files could otherwise choose the Python or its modules.
    const child = spawn(python, ["-I", "-u", ...args], { cwd: this.home, signal, windowsHide: true });
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (output: string) => {
        this.log.info(output.trimEnd());
        listen?.(output);
      });
    }
    return new Promise<void>((resolve, reject) => {
      child.on("error", reject);
      child.on("close", (code) => (code === 0 ? resolve() : reject(new Error(`exit code ${code}`))));
    });
  }
}

function interpreter(folder: string): string {
  return path.join(folder, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
}

function remove(folder: string): Promise<void> {
  return fs.rm(folder, { recursive: true, force: true, maxRetries: 3 });
}
