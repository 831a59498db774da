"""Calc's dialogs for a list and for a wait. Runs in LibreOffice's Python."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import uno
import unohelper
from com.sun.star.awt import XActionListener

_OK, _CANCEL = 1, 2


class _OnAction(unohelper.Base, XActionListener):  # type: ignore[misc]
    def __init__(self, action: Callable[[], object]) -> None:
        self.action = action

    def actionPerformed(self, _: Any) -> None:
        self.action()

    def disposing(self, _: Any) -> None:
        pass


def choose(service: Callable[[str], Any], window: Any, prompt: str, options: Sequence[str]) -> str:
    """The option that the user picks, or nothing. Typing its first letters finds it."""
    top = 12 + 10 * (prompt.count("\n") + 1 + len(prompt) // 60)
    dialog = _dialog(
        service,
        window,
        (240, top + 166),
        ("FixedText", (8, 8, 224, top - 10), {"Label": prompt, "MultiLine": True}),
        ("ListBox", (8, top, 224, 138), {}),
        ("Button", (128, top + 144, 50, 15), {"PushButtonType": _OK, "DefaultButton": True}),
        ("Button", (182, top + 144, 50, 15), {"PushButtonType": _CANCEL}),
    )
    box = dialog.getControl("1")
    uno.invoke(box, "addItems", (uno.Any("[]string", tuple(options)), 0))
    box.selectItemPos(0, True)
    box.addActionListener(_OnAction(lambda: dialog.endDialog(_OK)))  # a double click
    answer = box.SelectedItem if dialog.execute() == _OK else ""
    dialog.dispose()
    return str(answer)


class Waiting:
    """A line of progress and a Cancel button."""

    def __init__(self, service: Callable[[str], Any], window: Any, cancel: str) -> None:
        self._toolkit, self._is_cancelled = service("awt.Toolkit"), False
        line = ("FixedText", (8, 8, 204, 20), {"MultiLine": True})
        button = ("Button", (162, 32, 50, 15), {"Label": cancel, "DefaultButton": True})
        self._dialog = _dialog(service, window, (220, 54), line, button)
        self._dialog.getControl("1").addActionListener(_OnAction(self._cancel))
        self._dialog.setVisible(True)

    def show(self, text: str) -> bool:
        """Show the text, and say whether Cancel was pressed."""
        self._dialog.getControl("0").setText(text)
        self._toolkit.processEventsToIdle()
        return self._is_cancelled

    def close(self) -> None:
        self._dialog.dispose()

    def _cancel(self) -> None:
        self._is_cancelled = True


def _dialog(
    service: Callable[[str], Any],
    window: Any,
    size: tuple[int, int],
    *controls: tuple[str, tuple[int, int, int, int], dict[str, Any]],
) -> Any:
    """Each control is a kind, a box and settings, and is named by its position."""
    model = service("awt.UnoControlDialogModel")
    model.Title, model.Width, model.Height = "xlproj", *size
    for index, (kind, box, settings) in enumerate(controls):
        control = model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
        control.PositionX, control.PositionY, control.Width, control.Height = box
        for name, value in settings.items():
            setattr(control, name, value)
        model.insertByName(str(index), control)
    dialog = service("awt.UnoControlDialog")
    dialog.setModel(model)
    dialog.createPeer(service("awt.Toolkit"), window)
    return dialog
