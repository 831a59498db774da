"""The known ways in which the Excel add-in fails, each looked for."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from udfs.excel import client
from udfs.setup import excel_setup
from udfs.setup.findings import Finding
from udfs.setup.registry import registry_value
from xlproj.catalogue import t

_DEFENDER_RULES = r"SOFTWARE\{}Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_POLICY_MANAGER = r"SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
_RULES = {
    "defender": "d4f940ab-401b-4efc-aadc-ad5f3c50688a",  # Office may start no program
    "defender_calls": "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b",  # macros may not call Windows
}
_STOPPING = {"1", "6"}  # to block, and to warn, which blocks until the user overrides it
_OFFICE = r"Software\{}Microsoft\Office\16.0\{}"
_BLOCKING_POLICIES = [
    ("Common", "VBAOff"),
    (r"Excel\Security", "DisableAllAddins"),
    (r"Excel\Security", "RequireAddinSig"),
    (r"Excel\Security\Trusted Locations", "AllLocationsDisabled"),
    (r"Common\Toolbars\Excel", "NoExtensibilityCustomizationFromDocument"),
]


def check_excel(start_server: bool) -> Iterator[Finding]:
    """Within Excel the server is already running, and need not be started again."""
    addin = excel_setup.addin_path()
    yield _finding(addin.is_file(), "addin", path=addin)
    python, folder = (
        registry_value(excel_setup.SETTINGS_KEY, name) for name in ("Python", "DllFolder")
    )
    yield _finding(
        Path(python).is_file() and excel_setup.fits_code_page(python), "python", path=python or "-"
    )
    dlls = [Path(folder) / excel_setup.dll_name(bits) for bits in (32, 64)]
    wanted = registry_value(excel_setup.SETTINGS_KEY, "Xlwings")
    yield _finding(all(dll.is_file() and wanted in dll.name for dll in dlls), "dll", dll=dlls[1])
    yield _gen_py()

    yield from (_finding(not _is_in_force(rule), name) for name, rule in _RULES.items())
    blocks = [
        name
        for key, name in _BLOCKING_POLICIES
        for origin in ("Policies\\", "")
        if "1"
        in (registry_value(_OFFICE.format(origin, key), name, machine) for machine in (False, True))
    ]
    yield _finding(not blocks, "policy", names=", ".join(blocks))
    packages = Path(os.environ.get("LOCALAPPDATA", "")) / "Packages"
    yield _finding(not any(packages.glob("Microsoft.Office.Desktop_*")), "store")
    if start_server:
        yield _server()


def _is_in_force(rule: str) -> bool:
    """Set by group policy, on the machine itself, or by a device manager such as Intune."""
    modes = [registry_value(_DEFENDER_RULES.format(x), rule, True) for x in ("Policies\\", "")]
    managed = registry_value(_POLICY_MANAGER, "ASRRules", True).lower()
    return not _STOPPING.isdisjoint([*modes, *re.findall(rf"{rule}\W*=\s*(\d)", managed)])


def _finding(passed: bool, check: str, **values: object) -> Finding:
    return Finding(passed, t(f"doctor.excel.{check}.{'good' if passed else 'bad'}", **values))


def _gen_py() -> Finding:
    import win32com

    folder = Path(win32com.__gen_path__)
    broken = [
        each for each in folder.glob("*-*") if each.is_dir() and not (each / "__init__.py").exists()
    ]
    return _finding(not broken, "gen_py", folder=folder)


def _server() -> Finding:
    try:
        client.call("udfs.excel.server", "version", "en")
        client.disconnect()
    except Exception as error:  # COM, the loader and the DLL each have their own type
        return _finding(False, "server", error=error)
    return _finding(True, "server")
