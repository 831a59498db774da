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


def main() -> None:
    """Answer LibreOffice's requests, one at a time, until it closes standard input."""
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        pending = b""
        while chunk := os.read(0, 1 << 20):
            *lines, pending = (pending + chunk).split(b"\n")
            for line in lines:
                requests.put(line)
        os._exit(0)  # the office has gone, however busy the main thread is

    if sys.platform == "win32":
        # There, loading a DLL waits for any read on standard input that is under way.
        import pandas  # noqa: F401
        import python_calamine  # noqa: F401
        import scipy.optimize  # noqa: F401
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
