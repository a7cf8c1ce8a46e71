"""Working through a cohort, here or on a cluster, and keeping what is done."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path

from bbci_online.calibration.job import Progress
from bbci_online.calibration.settings import TrainingSettings
from bbci_online.errors import BbciError
from bbci_online.evaluation.cohort import Subject
from bbci_online.evaluation.replay import Result, evaluate_subject
from bbci_online.files.text import write_whole
from bbci_online.version import __version__

Work = tuple[Subject, TrainingSettings, bool]
_CONNECT_S = 10


def _key(work: Work) -> str:
    """Changes with anything that could change the result, the files beside a recording included."""
    subject, settings, _ = work
    files = [*subject.files, *map(Path, settings.disturbance + settings.others)]
    related = sorted(
        other
        for file in files
        if file.parent.is_dir()
        for other in file.parent.iterdir()
        if other.name.startswith(file.stem.removesuffix("_eeg"))
    )
    states = [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in related if file.exists()]
    return hashlib.sha256(repr((__version__, work, states)).encode(errors="replace")).hexdigest()[:24]


def _numbered(number: int, work: Work) -> tuple[int, Result]:
    return number, evaluate_subject(*work)


def _on_cluster(pending: dict[int, Work], address: str) -> Iterator[tuple[int, Result]]:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise BbciError("--scheduler needs Dask. Install it with: pip install 'dask[distributed]'") from None
    try:
        client = Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BbciError(f"No Dask scheduler answers at '{address}' ({error}). Start one, or use --jobs.") from None
    with client:
        futures = [client.submit(_numbered, number, work, pure=False) for number, work in pending.items()]
        yield from (future.result() for future in as_completed(futures, loop=client.loop))


def _here(pending: dict[int, Work], jobs: int) -> Iterator[tuple[int, Result]]:
    from joblib import Parallel, delayed

    return Parallel(jobs, return_as="generator_unordered")(delayed(_numbered)(*item) for item in pending.items())


def evaluate_cohort(
    subjects: Sequence[Subject],
    methods: Sequence[TrainingSettings],
    folder: Path,
    adapt: bool = True,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress = lambda share, doing: None,
) -> list[Result]:
    """Each result is kept in `folder` as it comes, and is not computed again. Failures are tried again."""
    works: list[Work] = [(subject, settings, adapt) for subject, settings in product(subjects, methods)]
    paths, results = [folder / "done" / f"{_key(work)}.json" for work in works], {}
    (folder / "done").mkdir(parents=True, exist_ok=True)
    for number, path in enumerate(paths):
        with suppress(OSError, ValueError):
            results[number] = Result.model_validate_json(path.read_bytes())
    pending = {number: work for number, work in enumerate(works) if number not in results}
    progress(len(results) / len(works), f"{len(results)} of {len(works)} results are there already")
    for number, result in _on_cluster(pending, scheduler) if scheduler else _here(pending, jobs):
        results[number] = result
        if not result.error:
            write_whole(paths[number], [result.model_dump_json()])
        progress(len(results) / len(works), f"{result.subject}, {result.method}")
    return [results[number] for number in range(len(works))]
