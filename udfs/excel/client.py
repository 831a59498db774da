"""Reaching the server from Python exactly as the add-in's VBA does, to check an installation."""

import ctypes
import sys
from pathlib import Path
from typing import Any

from udfs.excel.sources import SERVER_ARGUMENTS
from udfs.setup import excel_setup
from udfs.setup.registry import registry_value

_START, _STOP = 1, -1
_restarts = 0  # see Server.bas


class ServerError(Exception):
    """xlwings' COM server could not be started."""

    pass


class _Variant(ctypes.Structure):
    _fields_ = (
        ("header", ctypes.c_uint64),
        ("pointer", ctypes.c_void_p),
        ("rest", ctypes.c_void_p),
    )


def connect() -> Any:
    """xlwings' COM server, started through its DLL if it is not running."""
    import pythoncom

    failed, result = _activate(_START)
    if failed:
        raise ServerError(ctypes.wstring_at(result.pointer))
    return pythoncom.ObjectFromAddress(result.pointer, pythoncom.IID_IDispatch)


def disconnect() -> None:
    """Stop the server, so that the next `connect` starts a fresh one."""
    global _restarts
    _activate(_STOP)
    _restarts += 1


def call(module: str, function: str, *arguments: object) -> Any:
    """Run a function of `module` in the server, starting that if need be, and return its answer."""
    import pythoncom

    server = connect()
    method = server.GetIDsOfNames("CallUDF")
    return server.Invoke(method, 0, pythoncom.DISPATCH_METHOD, True, module, function, arguments)


def _activate(mode: int) -> tuple[bool, _Variant]:
    if sys.platform != "win32":
        raise ServerError(sys.platform)
    folder, python = (
        registry_value(excel_setup.SETTINGS_KEY, name) for name in ("DllFolder", "Python")
    )
    command = f'"{python}" {SERVER_ARGUMENTS} {_restarts}'.encode("mbcs", "replace")
    result = _Variant()
    dll = ctypes.WinDLL(str(Path(folder) / excel_setup.dll_name()))
    return bool(dll.XLPyDLLActivateAuto(ctypes.byref(result), command, mode)), result
