"""Paradigms, protocols and configs, from built-in names or users' files."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeGuard

from pydantic import Field

from bbci_online.calibration.settings import TrainingSettings
from bbci_online.calibration.training import check
from bbci_online.errors import BbciError, listing, unknown
from bbci_online.files.builtin import builtin_names, find
from bbci_online.files.yaml_settings import Section, read_yaml
from bbci_online.settings import Settings, changed
from bbci_online.tasks.base import TaskSettings
from bbci_online.tasks.cursor import TimedSettings
from bbci_online.tasks.registry import TASKS

Stage = TaskSettings | TrainingSettings


def learns_as_it_runs(paradigm: TaskSettings) -> TypeGuard[TimedSettings]:
    return isinstance(paradigm, TimedSettings) and paradigm.learning != "bias"


def _keep_task(overrides: dict[str, Any]) -> None:
    if "task" in overrides:
        raise BbciError("'task' cannot be overridden. Name the other paradigm instead.")


class _StageEntry(Settings):
    run: str | None = None
    train: str | None = None
    repeat: int = Field(1, ge=1, le=100)
    overrides: dict[str, Any] | None = Field(None, alias="with")


@dataclass(frozen=True)
class Protocol:
    name: str
    stages: tuple[Stage, ...]

    @property
    def needs_model(self) -> bool:
        """Whether feedback comes before any training."""
        for stage in self.stages:
            if isinstance(stage, TrainingSettings):
                return False
            if TASKS[stage.task].needs_model:
                return not learns_as_it_runs(stage)
        return False

    def with_options(self, /, **options: Any) -> "Protocol":
        """Sets each option that is not None in all the tasks that have it."""
        stages = list(self.stages)
        _keep_task(options)
        for key, value in options.items():
            having = [index for index, stage in enumerate(stages) if key in type(stage).model_fields]
            if key == "trials" and len(stages) > 1:
                having = [index for index in having if TASKS[getattr(stages[index], "task", "")].needs_model]
            if value is not None and not having:
                raise BbciError(f"No task of '{self.name}' has a setting '{key}'. Leave that option out.")
            for index in having if value is not None else ():
                stages[index] = changed(stages[index], f"Cannot run '{self.name}' so", **{key: value})
        return Protocol(self.name, tuple(stages))


def load_decoder_config(name: str, beside: Path = Path()) -> TrainingSettings:
    path = find("decoder config", name, beside)
    settings = read_yaml(path).into(TrainingSettings)
    files = {
        key: tuple(str(path.parent / file) for file in getattr(settings, key)) for key in ("disturbance", "others")
    }
    return settings.model_copy(update=files)


def _paradigm(name: str, beside: Path = Path()) -> Section:
    """A registered task needs no file if all its settings have defaults."""
    if name in TASKS and name not in builtin_names("paradigm"):
        section = Section(Path(name))
        section["task"] = name
        return section
    return read_yaml(find("paradigm", name, beside))


def _task(section: Section) -> TaskSettings:
    """Keys that are left out keep the built-in task's values."""
    if "task" not in section:
        raise BbciError(
            f"'{section.path}' has neither 'task' nor 'stages'; its keys are: {listing(section)}. "
            f"Add 'task:' with one of {listing(TASKS)}."
        )
    name = str(section["task"]).casefold()
    if name not in TASKS:
        raise unknown("task", name, TASKS, f" ({section.where('task')})")
    section["task"] = name
    return section.into(TASKS[name].Settings, _paradigm(name))


def load_task(name: str, /, **overrides: Any) -> TaskSettings:
    _keep_task(overrides)
    return changed(_task(_paradigm(name)), f"Cannot run '{name}' so", **overrides)


def _stages(entry: object, parent: Section) -> list[Stage]:
    if not isinstance(entry, Section) or ((parsed := entry.into(_StageEntry)).run is None) == (parsed.train is None):
        where = entry.where() if isinstance(entry, Section) else parent.where("stages")
        raise BbciError(f"{where}: a stage needs either 'run: PARADIGM' or 'train: CONFIG'.")
    stage: Stage
    if parsed.run is not None:
        stage = _task(_paradigm(parsed.run, entry.path.parent))
    else:
        stage = load_decoder_config(str(parsed.train), entry.path.parent)
    if parsed.overrides:
        _keep_task(parsed.overrides)
        stage = entry["with"].into(type(stage), stage.model_dump())
    if isinstance(stage, TrainingSettings):
        check(stage)
    return [stage] * parsed.repeat


def load_protocol(name: str) -> Protocol:
    """A single task is a protocol of one stage."""
    section = _paradigm(name)
    path = section.path
    if "stages" not in section:
        return Protocol(path.stem, (_task(section),))
    section.require_keys_among(["stages"])
    if not isinstance(section["stages"], list) or not section["stages"]:
        raise BbciError(f"{section.where('stages')}: 'stages' must be a list, with lines such as '- run: calibration'.")
    return Protocol(path.stem, tuple(stage for entry in section["stages"] for stage in _stages(entry, section)))
