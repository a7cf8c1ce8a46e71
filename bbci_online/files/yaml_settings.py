"""YAML files, read into settings with errors that name file, line and remedy."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from bbci_online.errors import BbciError, unknown
from bbci_online.files.text import read_text
from bbci_online.settings import SettingsType, first_problem, validated

MAX_BYTES = 256 * 1024
MAX_DEPTH = 20
MAX_VALUES = 50_000


class Section(dict[str, Any]):
    """A YAML mapping that remembers where its keys stood."""

    def __init__(self, path: Path, line: int = 1) -> None:
        super().__init__()
        self.path, self.line = path, line
        self.lines: dict[str, int] = {}

    def where(self, key: str = "") -> str:
        return f"'{self.path}', line {self.lines.get(key, self.line)}"

    def require_keys_among(self, known: Iterable[str]) -> None:
        for key in self:
            if key not in known:
                raise unknown("key", key, known, f" ({self.where(key)})")

    def into(self, kind: type[SettingsType], defaults: Mapping[str, Any] | None = None) -> SettingsType:
        self.require_keys_among([field.alias or name for name, field in kind.model_fields.items()])
        try:
            return validated(kind, {**(defaults or {}), **self})
        except ValidationError as error:
            key = next(iter(error.errors()[0]["loc"]), "")
            raise BbciError(f"{self.where(str(key))}: {first_problem(error)}. Correct the value.") from None


class _Converter:
    """Leaves scalars as text for pydantic to type, so that a channel named `NO` or `01` stays what it is."""

    def __init__(self, path: Path, names_under: Iterable[str]) -> None:
        self._path, self._names_under = path, names_under
        self._values = 0

    def convert(self, node: yaml.Node, depth: int = 0, keys_are_names: bool = False) -> Any:
        self._values += 1
        if depth > MAX_DEPTH or self._values > MAX_VALUES:
            raise BbciError(
                f"'{self._path}' nests deeper than {MAX_DEPTH} levels or expands to over {MAX_VALUES} values. "
                "Simplify it, or remove its aliases."
            )
        if isinstance(node, yaml.SequenceNode):
            return [self.convert(item, depth + 1) for item in node.value]
        if not isinstance(node, yaml.MappingNode):
            return None if node.tag.endswith(":null") else node.value.strip()
        section = Section(self._path, node.start_mark.line + 1)
        for key_node, value in node.value:
            key = key_node.value.strip() if isinstance(key_node, yaml.ScalarNode) else "?"
            key = key if keys_are_names else key.casefold()
            section.lines[key] = key_node.start_mark.line + 1
            if key in section:
                raise BbciError(f"{section.where(key)}: the key '{key}' is given twice. Remove one.")
            section[key] = self.convert(value, depth + 1, key in self._names_under)
        return section


def read_yaml(path: Path, names_under: Iterable[str] = (), list_key: str = "") -> Section:
    """Keys lose their letter case, except below `names_under`, where they are names of the user's.

    With `list_key`, the file may be a bare list, which then stands under that key.
    """
    try:
        node = yaml.compose(read_text(path, MAX_BYTES), yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise BbciError(
            f"'{path}', line {line}, is not valid YAML: {error.problem}. Check brackets and quotes; indent with spaces."
        ) from None
    except (yaml.YAMLError, RecursionError, ValueError, OverflowError) as error:
        if isinstance(error, BbciError):
            raise
        raise BbciError(f"'{path}' is not YAML text, or nests too deeply. Check that it is the right file.") from None
    content = None if node is None else _Converter(path, names_under).convert(node)
    if content is None:
        return Section(path)
    if list_key and isinstance(content, list):
        content, items = Section(path), content
        content[list_key] = items
    if not isinstance(content, Section):
        raise BbciError(f"'{path}' must consist of 'key: value' lines. Compare it with a built-in file.")
    return content
