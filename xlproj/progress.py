"""Telling the user how far a long run has come. Silent unless the command line asks for it."""

import sys
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

PATIENCE = 1.0  # seconds of a run before anything is shown
_LOG_EVERY = 5.0
_started: ContextVar[float | None] = ContextVar("started", default=None)


@contextmanager
def showing_progress() -> Iterator[None]:
    token = _started.set(time.monotonic())
    try:
        yield
    finally:
        _started.reset(token)


def counted(items: Collection[Item], label: str) -> Iterator[Item]:
    """Go through `items` with a bar on a terminal, and elsewhere a line every few seconds."""
    started = _started.get()
    if started is None or len(items) < 2:
        yield from items
        return
    _started.set(None)  # one bar at a time: the outermost
    try:
        show = _with_bar if sys.stderr.isatty() else _with_lines
        yield from show(items, label, started + PATIENCE)
    finally:
        if _started.get() is None:
            _started.set(started)


def _with_bar(items: Collection[Item], label: str, due: float) -> Iterator[Item]:
    from tqdm import tqdm

    layout = "{desc} |{bar:25}| {n_fmt}/{total_fmt}"
    yield from tqdm(items, label, leave=False, bar_format=layout, delay=due - time.monotonic())


def _with_lines(items: Collection[Item], label: str, due: float) -> Iterator[Item]:
    for number, item in enumerate(items, 1):
        if time.monotonic() >= due:
            print(f"{label} {number}/{len(items)}", file=sys.stderr, flush=True)
            due = time.monotonic() + _LOG_EVERY
        yield item
