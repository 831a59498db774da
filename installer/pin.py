"""Pin the newest Windows wheels of xlproj's dependencies: python installer/pin.py"""

import json
import subprocess
import sys
import tempfile
import tomllib

from runtime import HERE

# pip decides "only on Windows" by the system that it runs on, so these have to be named.
_WINDOWS_ONLY = ["colorama", "pywin32", "tzdata"]


def main() -> None:
    """Rewrite requirements.txt with the versions and hashes that pip picks for Windows."""
    project = tomllib.loads((HERE.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    with tempfile.TemporaryDirectory() as scratch:
        command = [
            sys.executable,
            "-m",
            "pip",
            "install",
            "--quiet",
            "--dry-run",
            "--ignore-installed",
        ]
        command += ["--report", "-", "--target", scratch, "--only-binary", ":all:"]
        command += ["--platform", "win_amd64", "--python-version", "3.12"]
        report = subprocess.check_output([*command, *project["dependencies"], *_WINDOWS_ONLY])
    lines = sorted(
        "{name}=={version} --hash=sha256:{sha256}".format(
            **wheel["metadata"], **wheel["download_info"]["archive_info"]["hashes"]
        ).lower()
        for wheel in json.loads(report)["install"]
    )
    (HERE / "requirements.txt").write_text(
        "\n".join(["# Written by installer/pin.py.", *lines, ""])
    )


if __name__ == "__main__":
    main()
