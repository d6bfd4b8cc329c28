"""The least of an editor: it starts a language server, sends messages and notes when each answer came."""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from itertools import count
from pathlib import Path
from queue import Empty, SimpleQueue
from time import perf_counter, sleep
from typing import Any, Self

SERVER = (sys.executable, "-m", "closedform", "serve")
_PATIENCE = 120  # seconds
_CAPABILITIES = {"textDocument": {"hover": {"contentFormat": ["markdown"]}}}

Message = dict[str, Any]


class Client:
    def __init__(self, command: Sequence[str] = SERVER) -> None:
        began = perf_counter()
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._messages: SimpleQueue[Message] = SimpleQueue()
        self._ids, self._versions = count(1), count(1)
        self._is_busy = True
        self.warnings = 0  # in the latest diagnostics
        self.uri = self.text = ""
        threading.Thread(target=self._listen, daemon=True).start()
        self.request("initialize", capabilities=_CAPABILITIES, initializationOptions={"status": True})
        self.start_up = perf_counter() - began

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.request("shutdown")
        self.notify("exit")
        self.process.wait(_PATIENCE)

    def notify(self, method: str, **params: object) -> None:
        self._send({"method": method, "params": params or None})

    def request(self, method: str, **params: object) -> Any:
        number = next(self._ids)
        self._send({"id": number, "method": method, "params": params or None})
        return self.until(lambda message: message.get("id") == number and "method" not in message)["result"]

    def until(self, is_awaited: Callable[[Message], bool]) -> Message:
        while not is_awaited(message := self._next(_PATIENCE)):
            pass
        return message

    def open(self, path: Path, text: str) -> None:
        self.uri, self.text = path.as_uri(), text
        document = {"uri": self.uri, "languageId": "latex", "version": 0, "text": text}
        self.notify("initialized", unused=True)
        self.notify("textDocument/didOpen", textDocument=document)

    def change(self, text: str) -> int:
        """Return the new version."""
        self.text, version = text, next(self._versions)
        document = {"uri": self.uri, "version": version}
        self.notify("textDocument/didChange", textDocument=document, contentChanges=[{"text": text}])
        return version

    def await_warning(self, version: int, count: int = 1) -> None:
        """Until that version has so many diagnostics."""

        def is_awaited(message: Message) -> bool:
            params = message["params"] if message.get("method") == "textDocument/publishDiagnostics" else {}
            return params.get("version") == version and len(params["diagnostics"]) == count

        self.until(is_awaited)

    def await_rest(self) -> None:
        """Until the server says that it has no work, and then nothing for half a second."""
        while True:
            try:
                self._next(_PATIENCE if self._is_busy else 0.5)
            except Empty:
                if self._is_busy:
                    raise
                return

    def hover(self, snippet: str) -> str:
        offset = self.text.index(snippet) + 1
        line, column = self.text.count("\n", 0, offset), offset - self.text.rfind("\n", 0, offset) - 1
        place = {"textDocument": {"uri": self.uri}, "position": {"line": line, "character": column}}
        return str(self.request("textDocument/hover", **place)["contents"]["value"])

    def megabytes(self) -> float:
        """Of the server and all its descendants, with shared pages counted once. Linux only."""
        rollups = (Path(f"/proc/{pid}/smaps_rollup").read_text() for pid in _family(self.process.pid))
        return sum(int(text.split("\nPss:")[1].split()[0]) for text in rollups if text) * 1024 / 1e6

    def cpu_seconds(self, over: float) -> float:
        """What the server and all its descendants use while the client waits. Linux only."""

        def ticks() -> int:
            return sum(int(field) for pid in _family(self.process.pid) for field in _status(pid)[11:13])

        before = ticks()
        sleep(over)
        return (ticks() - before) / os.sysconf("SC_CLK_TCK")

    def _next(self, timeout: float) -> Message:
        message = self._messages.get(timeout=timeout)
        if message.get("method") == "closedform/status":
            self._is_busy = message["params"]["busy"]
        elif message.get("method") == "textDocument/publishDiagnostics":
            self.warnings = len(message["params"]["diagnostics"])
        return message

    def _send(self, message: Message) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def _listen(self) -> None:
        assert self.process.stdout
        length = 0
        for line in self.process.stdout:
            if line.startswith(b"Content-Length:"):
                length = int(line.split(b":")[1])
            elif not line.strip():
                self._messages.put(json.loads(self.process.stdout.read(length)))


def _family(pid: int) -> list[int]:
    parents = {int(entry): _status(int(entry))[1:2] for entry in os.listdir("/proc") if entry.isdecimal()}
    family = [pid]
    for member in family:
        family += (child for child, parent in parents.items() if parent == [str(member)])
    return family


def _status(pid: int) -> list[str]:
    """The fields after the process's name, or none if it has ended."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return []
