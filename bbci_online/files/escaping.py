"""Users' text in marker files and tables, where it must stay one harmless field."""

import re
from urllib.parse import unquote

# Line and field breaks; what would read as an escape; what a spreadsheet would run, unquote or trim.
_UNSAFE = re.compile(r'[\x00-\x1f\x7f\x85\u2028\u2029]|%(?=[0-9a-fA-F]{2})|\\(?=1)|^[=+@" ]|^-(?![\d.]+$)| $|^n(?=/a$)')


def escape(text: str) -> str:
    """Percent-encodes only what would be misread; `unescape` restores it."""
    return _UNSAFE.sub(lambda found: "".join(f"%{byte:02X}" for byte in found[0].encode()), text)


def unescape(text: str) -> str:
    return unquote(text)
