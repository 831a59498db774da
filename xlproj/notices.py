"""What the reader of a result should know, and how it is listed."""

from collections.abc import Iterable
from dataclasses import dataclass

from xlproj.catalogue import t


@dataclass(frozen=True)
class Notice:
    """Something that the reader of a result should know; about one area, if `area` is given."""

    text: str
    area: str = ""
    is_warning: bool = True
    name: str = ""  # the area's

    @property
    def about(self) -> str:
        """The area's key and name, or nothing if the notice concerns every area."""
        return " ".join(dict.fromkeys((self.area, self.name))).strip()


def note(text: str, area: str = "", name: str = "") -> Notice:
    """A notice that explains, and is no cause for doubt."""
    return Notice(text, area, is_warning=False, name=name)


def some_of(names: list[str], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    shown = "; ".join(names[:most])
    return (
        shown if len(names) <= most else t("reading.and_more", names=shown, more=len(names) - most)
    )


def notice_lines(notices: Iterable[Notice], most: int | None = None) -> list[str]:
    """A line each, the general ones first; areas with the same notice share a line."""
    areas: dict[tuple[bool, str], list[str]] = {}
    for notice in sorted(notices, key=lambda each: (bool(each.area), not each.is_warning)):
        areas.setdefault((notice.is_warning, notice.text), []).extend(filter(None, [notice.about]))
    lines = [
        ": ".join(
            filter(None, (t("report.warning" if warns else "report.note"), some_of(keys, 30), text))
        )
        for (warns, text), keys in areas.items()
    ]
    if most is None or len(lines) <= most:
        return lines
    return [
        *lines[:most],
        t("report.more_notices", more=len(lines) - most, sheet=t("report.warnings")),
    ]
