"""The office's end of the pipes. Runs in LibreOffice's Python, which has no numpy."""

from __future__ import annotations

import json
import os
import queue
import subprocess
import threading
import time
from contextlib import suppress
from typing import IO, Any

_NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)
_PAUSE_SECONDS = 10


class WorkerError(Exception):
    """Its arguments are the key of a text, and details."""


class Worker:
    """One process, started on first use and again if it has died. It ends when its input closes."""

    def __init__(self, command: list[str]) -> None:
        self.command = command
        self.process: subprocess.Popen[bytes] | None = None
        self._answers: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._failure, self._failed_at = WorkerError(), -float("inf")

    def ask(self, request: list[Any], seconds: float) -> Any:
        """Send a request and wait up to `seconds` for the answer, trying again if the worker dies.

        After a `WorkerError`, further requests fail at once for a short while.
        """
        line = json.dumps(request).encode() + b"\n"
        with self._lock:
            # A worker that cannot answer is not waited for again by every cell.
            if time.monotonic() - self._failed_at < _PAUSE_SECONDS:
                raise self._failure
            try:
                answer = self._exchange(line, seconds) or self._exchange(line, seconds)
                if answer:
                    return json.loads(answer)
                self._failure = WorkerError("no_worker", self.command[0])
            except OSError as error:
                self._failure = WorkerError("no_worker", str(error))
            except queue.Empty:
                self._failure = WorkerError("timed_out", "")
            self.stop()
            self._failed_at = time.monotonic()
            raise self._failure

    def stop(self) -> None:
        if self.process:
            self.process.kill()
            self.process.wait()
            self.process = None

    def _exchange(self, line: bytes, seconds: float) -> bytes:
        """The answer; empty if the worker died."""
        process = self.process or self._start()
        # A worker that has stopped reading would block a long write for ever.
        if len(line) > 4000:
            threading.Thread(target=_send, args=(process.stdin, line), daemon=True).start()
        else:
            _send(process.stdin, line)
        answer = self._answers.get(timeout=seconds)
        if not answer:
            self.stop()
        return answer

    def _start(self) -> subprocess.Popen[bytes]:
        # The office points these at its own Python and libraries.
        environment = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith("PYTHON") and name != "LD_LIBRARY_PATH"
        }
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(
            self.command,
            stdin=pipe,
            stdout=pipe,
            stderr=subprocess.DEVNULL,
            env=environment,
            creationflags=_NO_WINDOW,
        )
        self._answers = queue.SimpleQueue()
        threading.Thread(
            target=_receive, args=(self.process.stdout, self._answers), daemon=True
        ).start()
        return self.process


def _send(pipe: IO[bytes] | None, line: bytes) -> None:
    with suppress(OSError, ValueError):  # a dead worker shows at the other pipe
        if pipe:
            pipe.write(line)
            pipe.flush()


def _receive(pipe: IO[bytes], answers: queue.SimpleQueue[bytes]) -> None:
    for line in pipe:
        if line.endswith(b"\n"):
            answers.put(line)
    answers.put(b"")
