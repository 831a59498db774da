"""The extension's two services: the functions and the menu. Runs in LibreOffice's Python."""

from __future__ import annotations

import json
import os
import threading
from pathlib import Path
from typing import Any

import unohelper
import xlproj_worker
from com.sun.star.awt import XCallback
from com.sun.star.task import XJob, XJobExecutor
from com.sun.star.uno import RuntimeException
from org.xlproj import XFunctions
from xlproj_host import Host, properties
from xlproj_worker import Worker, WorkerError

SETTINGS = json.loads(Path(xlproj_worker.__file__).with_name("settings.json").read_text("utf-8"))
CALL_SECONDS = float(os.environ.get("XLPROJ_CALL_SECONDS", 60))
COMMAND_SECONDS = 30 * CALL_SECONDS
_WARNING_BAR = 2

_busy = threading.Lock()
worker = Worker(SETTINGS["worker"])
notes: dict[str, None] = {}  # reasons and warnings of the latest calls, in order


def language(context: Any) -> str:
    """Give `pt` if LibreOffice's interface is in Portuguese, and otherwise `en`."""
    provider = context.ServiceManager.createInstance(
        "com.sun.star.configuration.ConfigurationProvider"
    )
    access = "com.sun.star.configuration.ConfigurationAccess"
    setup = provider.createInstanceWithArguments(
        access, properties(nodepath="/org.openoffice.Setup/L10N")
    )
    return "pt" if setup.getByName("ooLocale").startswith("pt") else "en"


def words(tag: str, key: str, details: str = "") -> str:
    """Give the text `key` in the language `tag`, followed by any details."""
    return f"{SETTINGS['texts'][tag][key]} {details}".strip()


class Functions(unohelper.Base, XFunctions, XCallback):  # type: ignore[misc]
    """The service that Calc calls for worksheet functions. It passes each call to the worker."""

    def __init__(self, context: Any) -> None:
        self.context, self.language = context, language(context)
        self.warning = ""

    def call(self, name: str, arguments: tuple[Any, ...]) -> tuple[tuple[Any, ...], ...]:
        """Have the worker compute a function. If it fails, the reason is kept in `notes`."""
        try:
            note, rows = worker.ask(["call", name, self.language, arguments], CALL_SECONDS)
        except WorkerError as error:
            note, rows = words(self.language, *error.args), None
        if note and len(notes) < 100:
            notes[note] = None
        if rows is None:
            raise RuntimeException(note, self)  # Calc shows #VALUE!
        if note and not self.warning:
            # The window must not be touched in mid-calculation.
            self.context.ServiceManager.createInstance(
                "com.sun.star.awt.AsyncCallback"
            ).addCallback(self, None)
        self.warning = self.warning or note
        return tuple(map(tuple, rows))

    def notify(self, _: Any) -> None:
        """Show the pending warning in a bar above the sheet. Calc calls this after calculating."""
        warning, self.warning = self.warning, ""
        if book := Host(self.context).book:
            view = book.CurrentController
            if view.hasInfobar("xlproj"):
                view.removeInfobar("xlproj")
            view.appendInfobar("xlproj", "xlproj", warning, _WARNING_BAR, (), True)


for _name in SETTINGS["functions"]:
    setattr(Functions, _name, lambda self, *arguments, name=_name: self.call(name, arguments))


class Commands(unohelper.Base, XJobExecutor, XJob):  # type: ignore[misc]
    """The service that runs a menu command, carrying out the worker's requests until it is done."""

    def __init__(self, context: Any) -> None:
        self.context, self.language = context, language(context)

    def trigger(self, command: str) -> None:
        """From the menu."""
        self._run(command, Host(self.context))

    def execute(self, arguments: tuple[Any, ...]) -> str:
        """From a script: runs the value named Command without dialogs, and returns its messages."""
        given = {each.Name: each.Value for each in arguments}
        host = Host(
            self.context, quiet=True, file=given.get("File", ""), choices=given.get("Choices", "")
        )
        self._run(given["Command"], host)
        return "\n\n".join(host.said)

    def _run(self, command: str, host: Host) -> None:
        # The menu stays alive during a download, and the worker holds one command at a time.
        if not _busy.acquire(blocking=False):
            return
        try:
            host.finish_typing()
            if command == "explain":
                notes.clear()
                host.recalculate_selection()
                host.say("\n\n".join(notes) or words(self.language, "nothing_to_explain"))
                return
            verb, *arguments = worker.ask(["start", command, self.language], COMMAND_SECONDS)
            while verb != "done":
                if verb != "waiting":
                    host.stop_waiting()
                try:
                    reply = ["resume", getattr(host, verb)(*arguments[:-1])]
                except Exception as error:  # the command decides what follows
                    reply = ["fail", words(self.language, "failed", str(error))]
                verb, *arguments = worker.ask(reply, COMMAND_SECONDS)
        except WorkerError as error:
            host.say(words(self.language, *error.args))
        except Exception as error:  # the office would drop it without a word
            host.say(words(self.language, "failed", str(error)))
        finally:
            _busy.release()
            host.finish()


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(
    Functions, "org.xlproj.Functions", ("com.sun.star.sheet.AddIn", "org.xlproj.Functions")
)
g_ImplementationHelper.addImplementation(Commands, "org.xlproj.Commands", ("org.xlproj.Commands",))
