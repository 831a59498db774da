"""The first function and the first Run under Wine, as installed and without the warming.

python installer/release.py -o dist && python -m tests.benchmarks.first_click dist/xlproj-setup.exe
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from tests.installer.test_setup import Installed
from tests.installer.wine import Wine
from tests.support import PROJECT


def main(setup):
    with tempfile.TemporaryDirectory() as folder:
        installed = Installed(wine := Wine(Path(folder)))
        shutil.copy(setup, installed.setup)
        shutil.copy(PROJECT / "tests" / "installer" / "play_excel.py", wine.drive)
        wine.run(installed.setup, "/S", check=True)
        study = installed.folder / "workbooks" / "estudo_municipal.xlsx"
        seconds = {}
        for state in ("warmed", "cold"):
            seconds[state] = installed.play("first_clicks", study, wine.home / "out.xlsx", state)
        wine.stop()
    print(json.dumps(seconds))
    for step in seconds["cold"]:
        print(
            f"{step}: {seconds['warmed'][step] / seconds['cold'][step]:.2f} of the time when cold"
        )


if __name__ == "__main__":
    main(sys.argv[1])
