"""Where the add-in lives on Windows: a file in XLSTART, and a key in the user's registry."""

import os
import sys
import sysconfig
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from xlproj.catalogue import t
from xlproj.errors import InputError
from xlproj.reports.output import check_output

# Where VBA's GetSetting("xlproj", "Install", ...) looks. installer/setup.nsi writes there too.
SETTINGS_KEY = r"Software\VB and VBA Program Settings\xlproj\Install"


def addin_path() -> Path:
    """Give the add-in's path in the user's XLSTART folder, whose files Excel opens as it starts."""
    return Path(os.environ["APPDATA"]) / "Microsoft" / "Excel" / "XLSTART" / "xlproj.xlam"


def dll_name(bits: int = 64 if sys.maxsize > 2**32 else 32) -> str:
    """Give the file name of the installed xlwings' DLL, by default for this Python's bitness."""
    return f"xlwings{bits}-{version('xlwings')}.dll"


def install() -> Path:
    """Build the add-in into XLSTART, record in the registry where Python is, and give its path."""
    from udfs.excel.build import build_xlam

    folders = [
        Path(sys.executable).parent,
        Path(sys.prefix),
        Path(sysconfig.get_path("data", "nt_user")),
    ]
    folder = next((each for each in folders if (each / dll_name()).is_file()), None)
    if folder is None:
        raise InputError(t("doctor.no_dll", dll=dll_name(), folder=sys.prefix))
    addin_path().parent.mkdir(parents=True, exist_ok=True)
    check_output(addin_path(), [".xlam"])
    build_xlam(addin_path())
    if sys.platform == "win32":
        import winreg

        python = Path(sys.executable).with_name("pythonw.exe")
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, SETTINGS_KEY) as key:
            values = {"Python": _for_vba(python), "DllFolder": _for_vba(folder)}
            for name, value in (values | {"Xlwings": version("xlwings")}).items():
                winreg.SetValueEx(key, name, 0, winreg.REG_SZ, value)
    return addin_path()


def uninstall() -> None:
    """Delete the add-in and its registry keys, where they exist."""
    if addin_path().exists():
        check_output(addin_path(), [".xlam"])
        addin_path().unlink()
    if sys.platform == "win32":
        import winreg

        for key in (SETTINGS_KEY, SETTINGS_KEY.rpartition("\\")[0]):
            with suppress(FileNotFoundError):
                winreg.DeleteKey(winreg.HKEY_CURRENT_USER, key)


def fits_code_page(text: str) -> bool:
    """VBA and xlwings' DLL pass the command in the system's code page, not in Unicode."""
    return text.encode("mbcs", "replace").decode("mbcs") == text


def _for_vba(path: Path) -> str:
    import win32api

    return str(path if fits_code_page(str(path)) else win32api.GetShortPathName(str(path)))
