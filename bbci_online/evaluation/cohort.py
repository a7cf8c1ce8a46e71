"""Who is in a cohort."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from bbci_online.eeg.markers import parse_classes
from bbci_online.errors import BbciError, require_file
from bbci_online.files.formats.bids_input import bids_recordings, entity
from bbci_online.files.yaml_settings import read_yaml
from bbci_online.settings import Settings


@dataclass(frozen=True)
class Subject:
    name: str
    files: tuple[Path, ...]
    classes: Mapping[str, str] | None


class _CohortFile(Settings):
    subjects: dict[str, list[str]] = {}
    files: list[str] = []
    classes: dict[str, str] | str | None = None


def load_cohort(path: Path, classes: Mapping[str, str] | None) -> list[Subject]:
    """In a BIDS tree, each task with several runs counts by itself; a person's single runs go together."""
    if path.is_dir():
        by_task: dict[tuple[str, str], list[Path]] = defaultdict(list)
        for file in bids_recordings(path):
            by_task[entity(file, "sub"), entity(file, "task")].append(file.resolve())
        if not by_task:
            raise BbciError(f"'{path}' holds no EEG-BIDS recordings (sub-*_eeg.*). Give a BIDS folder, or a YAML list.")
        groups: dict[str, list[Path]] = defaultdict(list)
        for (person, task), files in by_task.items():
            has_several_tasks = sum(other == person for other, _ in by_task) > 1
            groups[f"{person} {task}" if has_several_tasks and len(files) > 1 else person] += files
        return [Subject(name, tuple(files), classes) for name, files in groups.items()]
    require_file(path, "cohort")
    section = read_yaml(path, names_under=("subjects", "classes"), list_key="files")
    listed = section.into(_CohortFile)
    subjects = dict(listed.subjects)
    for name in listed.files:
        subjects.setdefault(entity(Path(name), "sub") or (path.resolve().parent / name).parent.name, []).append(name)
    if not subjects:
        raise BbciError(
            f"{section.where('subjects')}: there is no subject. Add lines such as 'anna: [run1.edf, run2.edf]'."
        )
    codes = classes or (parse_classes(listed.classes) if isinstance(listed.classes, str) else listed.classes)
    return [
        Subject(name, tuple((path.parent / file).resolve() for file in files), codes)
        for name, files in subjects.items()
    ]
