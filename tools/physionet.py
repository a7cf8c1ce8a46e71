"""Where the scripts find the PhysioNet recordings: BBCI_TEST_DATA/physionet/S001/S001R04.edf, and so on."""

import os
import sys
from pathlib import Path

CLASSES = {"left": "T1", "right": "T2"}
TASKS = {"imagined": (4, 8, 12), "executed": (3, 7, 11)}


def data_folder() -> Path:
    folder = Path(os.environ.get("BBCI_TEST_DATA", ""))
    if not (folder / "physionet").is_dir():
        sys.exit("Set BBCI_TEST_DATA to a folder that holds physionet/S001/S001R04.edf and the other runs.")
    return folder


def subjects() -> list[str]:
    return sorted(path.name for path in (data_folder() / "physionet").glob("S*"))


def files(subject: str, runs: tuple[int, ...]) -> list[Path]:
    return [data_folder() / "physionet" / subject / f"{subject}R{run:02}.edf" for run in runs]
