"""What a check of the installation found."""

from typing import NamedTuple


class Finding(NamedTuple):
    """The outcome of one check, with the line that tells the user about it."""

    passed: bool
    text: str
