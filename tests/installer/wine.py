"""Windows programs under Wine 10, in the tree that .ci/system-packages makes."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(os.environ.get("XLPROJ_WINE_ROOT", "/var/cache/xlproj-wine"))
USER = "José da Conceição"
# The mounts belong to this one command, and end with it.
_ENTER = """
root=$1 shared=$2; shift 2
mount -t proc proc "$root/proc" && mount --rbind /dev "$root/dev" &&
mount --rbind /sys "$root/sys" && mount --bind "$shared" "$root/mnt" && exec chroot "$root" "$@"
"""
_ENVIRONMENT = {
    "PATH": "/usr/sbin:/usr/bin:/sbin:/bin",
    "HOME": "/mnt",
    "USER": USER,
    "LANG": "C.UTF-8",
    "WINEPREFIX": "/mnt/prefix",
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "mscoree,mshtml=;winedbg.exe,winemenubuilder.exe,wbemprox=d;ucrtbase=n,b",
    "XLPROJ_IBGE_URL": "http://127.0.0.1:9",  # a test that downloads gives the stand-in's
    "PYTHONIOENCODING": "utf-8",
}


class Wine:
    """A fresh Windows whose drive C: is `self.drive`."""

    def __init__(self, folder):
        if not (ROOT / "ucrtbase.dll").exists() or os.geteuid() != 0:
            pytest.skip("needs root, and the Wine that .ci/system-packages installs")
        self.folder, self.drive = folder, folder / "prefix" / "drive_c"
        self.home = self.drive / "users" / USER
        self.run("wineboot", "--init", check=True)
        # Windows then exist, and take messages, without a screen.
        self.run("reg", "add", r"HKCU\Software\Wine\Drivers", "/v", "Graphics", "/d", "null", "/f")
        shutil.copy(ROOT / "ucrtbase.dll", self.drive / "windows" / "system32")

    def run(self, *command, check=False):
        """Run to the end, with all that the program started."""
        script = 'wine "$@"; status=$?; wineserver --wait; exit $status'
        done = self._enter("sh", "-c", script, "-", *map(self.windows_path, command))
        assert not (check and done.returncode), done.stdout + done.stderr
        return done

    def windows_path(self, path):
        if isinstance(path, Path):
            return "C:\\" + "\\".join(path.relative_to(self.drive).parts)
        return path

    def stop(self):
        self._enter("wineserver", "--kill")

    def _enter(self, *command):
        enter = ["unshare", "--mount", "sh", "-c", _ENTER, "-", ROOT, self.folder, *command]
        options = {"input": "", "capture_output": True, "encoding": "utf-8", "errors": "replace"}
        return subprocess.run(enter, env=_ENVIRONMENT, timeout=240, **options)
