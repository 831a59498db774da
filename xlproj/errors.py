"""How xlproj refuses bad input and flags a doubtful result."""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager


class InputError(ValueError):
    """The input cannot give a sound result. The message names the place and the remedy."""

    def __init__(self, message: str, others: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.others = others  # more problems of the same kind, for a list of them all


class NeedsAnswer(InputError):
    """A refusal that one of the reader's options would cure, so that a host can ask for it.

    `options` maps each such field of `ReadOptions`, the likeliest first, to the answers to choose
    from. There are none where the answer is typed, as a year is, or is a plain yes.
    """

    def __init__(
        self,
        message: str,
        options: Mapping[str, Sequence[str]] | None = None,
        others: Sequence[str] = (),
    ) -> None:
        super().__init__(message, others)
        self.options = {name: list(choices) for name, choices in (options or {}).items()}

    @property
    def cause(self) -> str:
        """The message without the sentences that name a flag."""
        sentences = re.split(r"(?<=\.) (?=[A-ZÀ-Ú])", str(self))
        return " ".join([sentences[0], *(text for text in sentences[1:] if " --" not in text)])


class DoubtfulResult(UserWarning):
    """The result was computed, but should be checked before anyone relies on it."""


def warn(message: str) -> None:
    """Issue a `DoubtfulResult` warning, which `collecting_doubts` can gather for the user."""
    warnings.warn(message, DoubtfulResult, stacklevel=3)


@contextmanager
def collecting_doubts() -> Iterator[list[str]]:
    """Gather the `DoubtfulResult` messages of a block; the list is filled when it ends."""
    doubts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DoubtfulResult)
        yield doubts
    for item in caught:
        if issubclass(item.category, DoubtfulResult):
            doubts.append(str(item.message))
        else:
            warnings.warn_explicit(item.message, item.category, item.filename, item.lineno)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of any `InputError` raised in the block."""
    try:
        yield
    except NeedsAnswer as error:
        raise NeedsAnswer(f"{place}: {error}", error.options) from None
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
