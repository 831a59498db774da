"""What the add-in must say without Python, as the rows of its own hidden sheet.

Texts in cells need no `ChrW` calls for their accents, which antiviruses take for obfuscation.
"""

import re
from xml.sax.saxutils import escape

from udfs.commands.menu import Button, button_groups
from udfs.declare import DECLARATIONS
from xlproj.catalogue import LANGUAGES, speaking, t

# Excel's message boxes and status bar show only the system's code page.
_SPELT_OUT = str.maketrans(
    {
        "α": "alpha",
        "β": "beta",
        "λ": "lambda",
        "μ": "mu",
        "σ": "sigma",
        "ᵀ": "'",
        "←": "<-",
        "−": "-",
        "≤": "<=",
        "≥": ">=",
        "→": "->",
    }
)


def control_id(button: Button) -> str:
    """The button's name on the ribbon."""
    return "xlproj_" + button.command.replace(":", "_")


def for_message_box(text: str) -> str:
    """The text with the symbols that a message box cannot show spelt out."""
    return text.translate(_SPELT_OUT)


def text_rows(vba: str) -> list[tuple[str, str]]:
    """Each text, under its language and key. `vba` tells which of its own messages it uses."""
    rows = []
    for language in LANGUAGES:
        with speaking(language):
            keys = sorted(set(re.findall(r'Words\("(\w+)"\)', vba)))
            texts = {key: t(f"ribbon.vba.{key}") for key in keys}
            for name, buttons in button_groups().items():
                texts[f"label xlproj_group_{name}"] = t(f"ribbon.group.{name}")
                for button in buttons:
                    texts[f"tip {control_id(button)}"] = button.tip
                    texts |= {f"label {control_id(x)}": x.label for x in (button, *button.items)}
            for name, function in sorted(DECLARATIONS.items()):
                lines = [function.help, *map(function.argument_help, function.arguments)]
                texts[f"help {name}"] = "\n".join(lines)
        rows += [(f"{language} {key}", text) for key, text in texts.items()]
    return rows


def sheet_xml(rows: list[tuple[str, str]]) -> bytes:
    """The worksheet part that holds the rows."""
    lines = "".join(
        f'<row r="{number}">'
        + "".join(
            f'<c r="{column}{number}" t="inlineStr"><is><t xml:space="preserve">{escape(text)}'
            "</t></is></c>"
            for column, text in zip("AB", row, strict=True)
        )
        + "</row>"
        for number, row in enumerate(rows, 1)
    )
    return (
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
        '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
        f'<sheetPr codeName="Sheet1"/><dimension ref="A1:B{len(rows)}"/>'
        f"<sheetData>{lines}</sheetData></worksheet>"
    ).encode()
