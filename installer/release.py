"""Build all that a release hands out: python installer/release.py -o dist

That is the full setup, the wheel, the templates, and a file of their SHA-256 checksums.
"""

import argparse
import hashlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from runtime import HERE

from xlproj.reports.output import write_whole


def main() -> None:
    """Build everything in a temporary folder, and copy it out only when all of it is there."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=Path("dist"))
    arguments, for_setup = parser.parse_known_args()  # such as --python-zip
    with tempfile.TemporaryDirectory() as scratch:
        stage = Path(scratch)
        setup = [HERE / "build.py", "-o", stage / "xlproj-setup.exe", *for_setup]
        wheel = ["-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", stage, HERE.parent]
        for command in (setup, wheel):
            subprocess.run([sys.executable, *map(str, command)], check=True)
        for template in (HERE.parent / "workbooks").glob("*.xlsx"):
            shutil.copy(template, stage)
        files = {path.name: path.read_bytes() for path in sorted(stage.iterdir())}
    sums = (f"{hashlib.sha256(content).hexdigest()}  {name}\n" for name, content in files.items())
    files["SHA256SUMS"] = "".join(sums).encode()
    arguments.output.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        write_whole(arguments.output / name, [content])
    print(f"Written: {len(files)} files in {arguments.output}")


if __name__ == "__main__":
    main()
