"""How far LSL looks for streams. Imports no pylsl: the choice must be made before liblsl starts."""

import os
import re
from pathlib import Path


def is_local() -> bool:
    config = Path(os.environ.get("LSLAPICFG", ""))
    return config.is_file() and re.search(rb"(?m)^ResolveScope\s*=\s*machine", config.read_bytes()) is not None


def keep_local(config: Path) -> None:
    """Keeps discovery on this machine, for child processes too. A config of the user's that does so already stays."""
    if not is_local():
        os.environ["LSLAPICFG"] = str(config)
