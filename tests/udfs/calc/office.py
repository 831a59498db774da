"""A real LibreOffice with the extension, in a profile of its own."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from tests.support import program

UNO_PYTHON = "/usr/bin/python3"


def environment(folder):
    """Keeps the user's and the machine's own extensions out of it."""
    return os.environ | {
        "PATH": f"/usr/bin:{os.environ['PATH']}",  # the office's Python goes by the first it finds
        "UserInstallation": (folder / "profile").as_uri(),
        "UNO_SHARED_PACKAGES": (folder / "shared").as_uri(),
        "UNO_SHARED_PACKAGES_CACHE": (folder / "shared" / "cache").as_uri(),
    }


def addin(folder, *arguments):
    program("soffice")
    if subprocess.run([program(UNO_PYTHON), "-c", "import uno"], capture_output=True).returncode:
        pytest.skip("needs LibreOffice's Python support")
    command = [sys.executable, "-m", "udfs.setup.addin", *arguments]
    done = subprocess.run(
        command, env=environment(folder), capture_output=True, text=True, timeout=180
    )
    if "needs 25.2 or later" in done.stderr:
        pytest.skip("needs LibreOffice 25.2")
    return done


class Office:
    """Its methods are those of `remote.Remote`."""

    def __init__(self, folder, headless=True, **variables):
        pipe = f"xlproj{os.getpid()}x{id(self)}"
        options = ["--headless"] * headless + [
            "--norestore",
            "--nologo",
            "--nodefault",
            f"--accept=pipe,name={pipe};urp;",
        ]
        options.append(f"-env:UserInstallation={environment(folder)['UserInstallation']}")
        self.process = subprocess.Popen(
            ["soffice", *options], env=environment(folder) | variables, start_new_session=True
        )
        command = [UNO_PYTHON, Path(__file__).with_name("remote.py"), pipe]
        self.remote = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def __getattr__(self, name):
        def call(*arguments):
            print(json.dumps([name, *arguments], default=str), file=self.remote.stdin, flush=True)
            answer = json.loads(self.remote.stdout.readline())
            assert "error" not in answer, answer
            return answer["result"]

        return call

    def processes(self, word):
        """The office's own processes whose command has `word`."""
        found = []
        for folder in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                if (
                    os.getsid(int(folder.name)) == self.process.pid
                    and word in (folder / "cmdline").read_text()
                ):
                    found.append(int(folder.name))
        return found

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.remote.kill()
        self.remote.communicate()
        self.process.wait()
