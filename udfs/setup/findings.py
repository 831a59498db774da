"""What a check of the installation found."""

from typing import NamedTuple


class Finding(NamedTuple):
    passed: bool
    text: str
