"""How far LSL looks for streams. Imports no pylsl: the choice must be made before liblsl starts."""

import os
from pathlib import Path


def keep_local(config: Path) -> None:
    """Keeps discovery on this machine, for child processes too, unless the user has chosen an LSL config."""
    os.environ.setdefault("LSLAPICFG", str(config))
