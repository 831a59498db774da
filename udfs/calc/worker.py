"""The worker: one JSON request a line on standard input, one answer a line on standard output."""

import inspect
import json
import os
import queue
import sys
import threading
from functools import cache
from typing import Any

from udfs.calls import Answer, call_from_cell
from udfs.commands.dialogue import Dialogue
from udfs.declare import DECLARATIONS
from xlproj.catalogue import speaking, t

_STANDARD_INPUT = -10


def call_function(name: str, language: str, arguments: list[Any]) -> Answer:
    """Calc delivers a single blank cell as 0, so a lone 0 is refused unless it is the default."""
    for (argument, is_doubtful), value in zip(
        _zero_is_doubtful(name).items(), arguments, strict=False
    ):
        if is_doubtful and value in (0, [[0]]):
            with speaking(language):
                return Answer(f"{name}: {t('calc.zero_or_blank', name=argument)}", None)
    return call_from_cell(name, language, arguments)


@cache
def _zero_is_doubtful(name: str) -> dict[str, bool]:
    parameters = inspect.signature(DECLARATIONS[name].function).parameters
    return {key: each.default != 0 for key, each in parameters.items()}


def _private_input() -> int:
    """Standard input under another handle, with nothing in its old place.

    On Windows a DLL looks at standard input as it loads, and waits for any read that is under way.
    """
    pipe, nothing = os.dup(0), os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        handle = ctypes.c_void_p(msvcrt.get_osfhandle(nothing))
        ctypes.windll.kernel32.SetStdHandle(_STANDARD_INPUT, handle)
    return pipe


def main() -> None:
    """Answer LibreOffice's requests, one at a time, until it closes standard input."""
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        pending = b""
        while chunk := os.read(pipe, 1 << 20):
            *lines, pending = (pending + chunk).split(b"\n")
            for line in lines:
                requests.put(line)
        os._exit(0)  # the office has gone, however busy the main thread is

    pipe = _private_input()
    threading.Thread(target=listen, daemon=True).start()
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    dialogue = Dialogue()
    entries: dict[str, Any] = {
        "call": call_function,
        "start": dialogue.start,
        "resume": dialogue.resume,
        "fail": dialogue.fail,
    }
    while True:
        entry, *arguments = json.loads(requests.get())
        answers.write(json.dumps(entries[entry](*arguments)).encode() + b"\n")
        answers.flush()


if __name__ == "__main__":
    main()
