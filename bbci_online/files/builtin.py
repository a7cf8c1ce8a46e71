"""The configs and paradigms that ship with the package."""

from pathlib import Path

from bbci_online.errors import require_file, unknown

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the two folders inside the package; a checkout has them beside it.
ROOT = _PACKAGE / "builtin" if (_PACKAGE / "builtin").is_dir() else _PACKAGE.parent
LOCAL_LSL_CONFIG = ROOT / "configs" / "lsl_loopback.cfg"
_FOLDERS = {"paradigm": "paradigms", "decoder config": "configs/decoders", "amplifier config": "configs/amplifiers"}


def builtin_names(kind: str) -> list[str]:
    return sorted(path.stem for path in (ROOT / _FOLDERS[kind]).glob("*.yaml"))


def find(kind: str, name_or_path: str, beside: Path = Path()) -> Path:
    """A built-in by name, or a user's own file; a relative path starts from `beside`."""
    if name_or_path.casefold() in builtin_names(kind):
        return ROOT / _FOLDERS[kind] / f"{name_or_path.casefold()}.yaml"
    path = beside / name_or_path
    if not path.is_file() and not path.suffix:
        raise unknown(kind, name_or_path, builtin_names(kind))
    require_file(path, kind)
    return path
