"""Telling the user how far a long run has come. Silent unless the command line asks for it."""

import sys
import time
from collections.abc import Collection, Generator, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar

Item = TypeVar("Item")

PATIENCE = 1.0  # seconds of a run before anything is shown
_LOG_EVERY = 5.0


@dataclass
class _Run:
    due: float  # when to start showing
    loop: Generator[Any, None, None] | None = None  # the one being shown


_run: ContextVar[_Run | None] = ContextVar("run", default=None)


@contextmanager
def showing_progress() -> Iterator[None]:
    """Let `counted` loops within the block show their progress, after `PATIENCE` seconds."""
    run = _Run(time.monotonic() + PATIENCE)
    token = _run.set(run)
    try:
        yield
    finally:
        _run.reset(token)
        if run.loop:  # clear its bar, before an error is printed
            run.loop.close()


def counted(items: Collection[Item], label: str) -> Iterator[Item]:
    """Go through `items` with a bar on a terminal, and elsewhere a line every few seconds.

    Of loops within loops, only the outermost is shown.
    """
    run = _run.get()
    if run is None or run.loop or len(items) < 2:
        yield from items
        return
    run.loop = (_with_bar if sys.stderr.isatty() else _with_lines)(items, label, run.due)
    try:
        yield from run.loop
    finally:
        run.loop = None


def _with_bar(items: Collection[Item], label: str, due: float) -> Generator[Item, None, None]:
    from tqdm import tqdm

    layout = "{desc} |{bar:25}| {n_fmt}/{total_fmt}"
    yield from tqdm(items, label, leave=False, bar_format=layout, delay=due - time.monotonic())


def _with_lines(items: Collection[Item], label: str, due: float) -> Generator[Item, None, None]:
    for number, item in enumerate(items, 1):
        if time.monotonic() >= due:
            print(f"{label} {number}/{len(items)}", file=sys.stderr, flush=True)
            due = time.monotonic() + _LOG_EVERY
        yield item
