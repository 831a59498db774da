"""Reading Windows' registry."""

import sys
from contextlib import suppress


def registry_value(key: str, name: str, machine: bool = False) -> str:
    """A value as text; empty if it is not there."""
    if sys.platform == "win32":
        import winreg

        root = winreg.HKEY_LOCAL_MACHINE if machine else winreg.HKEY_CURRENT_USER
        with suppress(OSError), winreg.OpenKey(root, key) as opened:
            return str(winreg.QueryValueEx(opened, name)[0])
    return ""
