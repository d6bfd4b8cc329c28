"""Runs this checkout's server for Neovim, with its libraries in a private environment under a given folder.

Standard output carries the protocol, so news for the user is written as protocol messages.
"""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NoReturn

CHECKOUT = Path(__file__).resolve().parents[1]
ERROR, INFO = 1, 3


def tell(kind: int, message: str) -> None:
    params = {"type": kind, "message": message}
    body = json.dumps({"jsonrpc": "2.0", "method": "window/showMessage", "params": params}).encode()
    os.write(1, b"Content-Length: %d\r\n\r\n%s" % (len(body), body))


def interpreter(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def set_up(environment: Path) -> None:
    """Built aside and then renamed, so that no other editor finds half an environment."""
    environment.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=environment.parent) as scratch:
        draft = Path(scratch) / "environment"
        install = ["pip", "install", "--quiet", "--disable-pip-version-check", "--editable", str(CHECKOUT)]
        for python, arguments in ((sys.executable, ["venv", str(draft)]), (str(interpreter(draft)), install)):
            subprocess.run([python, "-I", "-m", *arguments], stdin=subprocess.DEVNULL, stdout=2, check=True)
        if not interpreter(environment).exists():
            shutil.rmtree(environment, ignore_errors=True)
            draft.rename(environment)


def main(home: Path) -> NoReturn:
    if sys.version_info < (3, 11):  # noqa: UP036  (any Python may run this file)
        tell(ERROR, "closedform needs Python 3.11 or newer: see python.org or your package manager.")
        sys.exit(1)
    # The code is run in place, so only other libraries or another Python need a new environment.
    needs = (CHECKOUT / "pyproject.toml").read_bytes() + os.fsencode(f"{CHECKOUT}{sys.version_info[:2]}")
    environment = home / hashlib.sha256(needs).hexdigest()[:12]
    if not interpreter(environment).exists():
        tell(INFO, "Setting up closedform. This downloads a few libraries, once.")
        try:
            set_up(environment)
        except (subprocess.CalledProcessError, OSError):
            tell(
                ERROR,
                "closedform could not be set up. It needs Python's venv and the network: see the LSP log.",
            )
            sys.exit(1)
    command = [str(interpreter(environment)), "-I", "-m", "closedform", "serve"]
    if os.name == "nt":  # where exec would end this process, which the editor watches
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
