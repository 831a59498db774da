"""Millions of lines of text, put together by numpy rather than cell by cell."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_BYTES_AT_A_TIME = 1 << 21


class Field(NamedTuple):
    """A part of every line: the text that `at` picks from `texts`."""

    texts: NDArray[np.bytes_]
    at: NDArray[np.integer]


def field_of(values: Any, write: Callable[[Any], str], missing: str) -> Field:
    """Format each distinct value once; in a result most values repeat."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        at, distinct = values.array.codes, values.dtype.categories
    else:
        at, distinct = pd.factorize(values)
    texts = [*map(write, distinct.tolist()), missing]
    return Field(np.array([text.encode(errors="replace") for text in texts]), at)


def number_field(values: NDArray[Any], before: str, after: str, missing: str) -> Field | None:
    """As `field_of` for whole numbers from zero up, without a step of Python for each.

    `None` if `values` has others. NaN is `missing`.
    """
    if values.dtype.kind not in "iuf":
        return None
    at, distinct = pd.factorize(values)
    if not ((distinct >= 0) & (distinct < 1e15)).all() or (distinct % 1).any():
        return None
    numbers = distinct.astype(np.int64)[:, None]
    powers = 10 ** np.arange(len(str(numbers.max(initial=0))))[::-1]
    # `joined` drops the zero bytes that stand for leading zeros.
    digits = np.where((numbers >= powers) | (powers == 1), numbers // powers % 10 + ord("0"), 0)
    ends = [np.frombuffer(text.encode(), np.uint8) for text in (before, after)]
    parts = [np.broadcast_to(end, (len(numbers), len(end))) for end in ends]
    lines = np.hstack([parts[0], digits.astype(np.uint8), parts[1]])
    return Field(np.append(lines.view(f"S{lines.shape[1]}"), missing.encode()), at)


def joined(fields: Sequence[Field]) -> Iterator[bytes]:
    """The lines in UTF-8, some thousands at a time."""
    line = np.dtype([("", field.texts.dtype) for field in fields])
    step = _BYTES_AT_A_TIME // line.itemsize + 1
    for start in range(0, len(fields[0].at), step):
        lines = np.empty(len(fields[0].at[start : start + step]), line)
        for name, field in zip(line.names or (), fields, strict=True):
            lines[name] = field.texts.take(field.at[start : start + step])
        # numpy pads each text with zeros to the width of the longest.
        yield lines.tobytes().translate(None, b"\0")
