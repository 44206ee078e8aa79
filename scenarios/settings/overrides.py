"""Settings in layers: each layer's dotted keys override those of the layers before it."""

import re
import tomllib
import types
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, NamedTuple, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError

from scenarios.errors import InputError, did_you_mean
from scenarios.settings.root import Settings


class Layer(NamedTuple):
    """Settings by dotted key or in nested tables, and the file that they are from, if any."""

    values: Mapping[str, object]
    file: str = ""

    def dotted(self) -> dict[str, object]:
        """Each setting under its full key. Raises InputError at a key that is not a setting."""
        try:
            return dict(_flatten(self.values, ""))
        except InputError as error:
            raise InputError(f"{self.prefix}{error}") from None

    @property
    def prefix(self) -> str:
        return f"{self.file}: " if self.file else ""


def layered(layers: Sequence[Layer]) -> Settings:
    """The defaults, overridden by each layer in turn."""
    tree: dict[str, Any] = {}
    given: dict[str, tuple[Layer, object]] = {}
    for layer in layers:
        for key, value in layer.dotted().items():
            *sections, name = _parts(key)
            branch = tree
            for section in sections:
                inner = branch.get(section)  # copied, since it may be a layer's own table
                branch[section] = dict(inner) if isinstance(inner, dict) else {}
                branch = branch[section]
            branch[name] = _parsed(value, _LEAVES.get(key))
            given[key] = layer, value
    try:
        return Settings.model_validate(tree)
    except ValidationError as error:
        raise InputError(_invalid(error, given)) from None


def _invalid(error: ValidationError, given: dict[str, tuple[Layer, object]]) -> str:
    """The first fault, with the value as it was typed and the file that it is from."""
    first = error.errors()[0]
    where = ".".join(map(str, first["loc"]))
    why = first["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    why = why.rstrip(".")
    for key, (layer, value) in reversed(given.items()):
        if f"{where}.".startswith(f"{key}."):
            shown = f'"{value}"' if isinstance(value, str) else value
            return f"{layer.prefix}{key} cannot be {shown}: {why}."
    return f"{where or 'settings'}: {why}."


def changed(settings: Settings, section: str, **values: object) -> Settings:
    """The settings with new values, which are not checked, in one section."""
    new = getattr(settings, section).model_copy(update=values)
    return settings.model_copy(update={section: new})


def value_of(settings: Settings, key: str) -> Any:
    """Return the setting with a key such as `taxi.turn_mps`."""
    section, name = key.split(".")
    return getattr(getattr(settings, section), name)


def with_value(settings: Settings, key: str, value: object) -> Settings:
    """Return the settings with one of them changed."""
    section, name = key.split(".")
    return changed(settings, section, **{name: value})


def _choices(annotation: object) -> list[Any]:
    """The types that a setting may have, with unions opened. A list of names is both."""
    if get_origin(annotation) is Annotated:
        return _choices(get_args(annotation)[0])
    if get_origin(annotation) in (Union, types.UnionType):
        return [choice for part in get_args(annotation) for choice in _choices(part)]
    if annotation == tuple[str, ...]:
        return [tuple, str]
    return [get_origin(annotation) or annotation]


def _leaves(model: type[BaseModel], prefix: str) -> Iterator[tuple[str, list[Any]]]:
    for name, field in model.model_fields.items():
        choices = _choices(field.annotation)
        if isinstance(choices[0], type) and issubclass(choices[0], BaseModel):
            yield from _leaves(choices[0], f"{prefix}{name}.")
        else:
            yield prefix + name, choices


_LEAVES = dict(_leaves(Settings, ""))
_SECTIONS = {key[: dot.start()] for key in _LEAVES for dot in re.finditer(r"\.", key)}


def _parts(key: str) -> list[str]:
    """The names in a dotted key. That of a table's entry may itself hold dots."""
    parts = key.split(".")
    for count in range(1, len(parts)):
        if dict in _LEAVES.get(".".join(parts[:count]), ()):
            return [*parts[:count], ".".join(parts[count:])]
    return parts


def _flatten(values: Mapping[str, object], prefix: str) -> Iterator[tuple[str, object]]:
    for name, value in values.items():
        key = prefix + str(name).strip()
        if isinstance(value, BaseModel):
            value = value.model_dump(exclude_unset=True)
        parent = ".".join(_parts(key)[:-1])
        is_table_entry = dict in _LEAVES.get(parent, ())  # as in closures.taxiways.B
        if key in _SECTIONS and isinstance(value, Mapping):
            yield from _flatten(value, f"{key}.")
        elif key in _LEAVES or is_table_entry:
            yield key, value
        else:
            raise InputError(_unknown(key, is_table=isinstance(value, Mapping)))


def _unknown(key: str, *, is_table: bool) -> str:
    section, _, name = key.rpartition(".")
    inside = [leaf for leaf in _LEAVES if leaf.startswith(f"{key}.")]
    if inside:
        return f'"{key}" is a section, not a setting. Name one of its settings, like {inside[0]}.'
    if is_table:
        return f"no section [{key}].{did_you_mean(key, _SECTIONS)}"
    elsewhere = [leaf for leaf in _LEAVES if leaf.rpartition(".")[2] == name]
    if len(elsewhere) == 1:
        return f'no setting "{key}". Did you mean "{elsewhere[0]}"?'
    # Compared whole, every key of a section is like every other.
    near = [leaf.rpartition(".")[2] for leaf in _LEAVES if leaf.rpartition(".")[0] == section]
    hint = did_you_mean(name, near).replace('mean "', f'mean "{section}.')
    return f'no setting "{key}".{hint or did_you_mean(key, _LEAVES)}'


def _parsed(value: object, choices: list[Any] | None) -> object:
    """A value as typed on a command line or in a file, in the shape that its setting takes."""
    if choices is None:
        return value
    listed = tuple in choices or list in choices
    if not isinstance(value, str):
        if listed and isinstance(value, int | float):
            value = [value]
        if choices == [tuple, str] and isinstance(value, list | tuple):  # runway 6 is a name
            return [str(item) if type(item) is int else item for item in value]
        return value
    text = value.strip()
    if text[:1] in ("[", "{", '"', "'"):
        try:
            return _parsed(tomllib.loads(f"value = {text}")["value"], choices)
        except (ValueError, RecursionError):
            text = text.strip("[]{}")
    if type(None) in choices and text.casefold() in ("", "none"):
        return None
    parts = [part.strip() for part in text.split(",") if part.strip()]
    if dict in choices:
        pairs = [re.split(r"\s*[=:]\s*", part, maxsplit=1) for part in parts]
        return dict(pairs) if all(len(pair) == 2 for pair in pairs) else text
    return parts if listed else text
