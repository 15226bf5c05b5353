"""`Preset`: a checked document, and where it came from."""

import json
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from rbfsynth.cache import Entry, source_digest
from rbfsynth.errors import RbfsynthError
from rbfsynth.files import PathLike, read_text, replacing
from rbfsynth.loop.bounded_map import BoundedMap
from rbfsynth.preset.bank import locate
from rbfsynth.preset.kinds import KINDS, Kind
from rbfsynth.preset.maps import fitted_map, fitted_output
from rbfsynth.preset.parameters import PARAMETERS, SLOPES, parameter_named
from rbfsynth.preset.parsed import Parsed
from rbfsynth.preset.schema import Document
from rbfsynth.preset.validation import validate

MAX_MEGABYTES = 0.25
_MOST_CACHED = 500


@dataclass(frozen=True)
class Preset:
    """An instrument: the constraints on its map, its filter and its parameters. Immutable."""

    _document: Document
    _path: Path | None = field(default=None, compare=False)

    @classmethod
    def load(cls, preset: PathLike) -> "Preset":
        """Read a factory preset by name, or a YAML file by path, and fit its map."""
        path = locate(preset)
        text = read_text(path, MAX_MEGABYTES)
        entry = Entry("preset", _MOST_CACHED, fitter_digest(), text)
        if (data := entry.read()) is not None:  # this text has been parsed and fitted before
            return Preset(validate(Parsed(str(path), json.loads(data))), path)
        parsed = _parse(text, str(path))
        fitted = _fitted(parsed, path)
        entry.write(json.dumps(parsed.data).encode())
        return fitted

    def save(self, path: PathLike) -> None:
        """Write YAML that loads as an equal preset. A failure leaves `path` as it was."""
        with replacing(path) as draft:
            draft.write_text(text_of(self), encoding="utf-8")

    def replace(self, /, **parameters: float | str) -> "Preset":
        """A copy with these parameters changed."""
        if not parameters:
            return self
        data = self._document.model_dump(exclude_unset=True)
        for name, value in parameters.items():
            parameter = parameter_named(name)
            section = data["map"] if parameter.name in SLOPES else data
            section[parameter.name] = parameter.checked(value)
        return Preset(validate(Parsed(self.name, data)), self._path)

    @property
    def name(self) -> str:
        return self._document.name or (self._path.stem if self._path else "preset")

    @property
    def kind(self) -> str:
        return self._document.kind

    @property
    def description(self) -> str:
        return self._document.description

    @property
    def values(self) -> dict[str, float]:
        """Each parameter's value, by name."""
        document = self._document
        return {p: getattr(document.map if p in SLOPES else document, p) for p in PARAMETERS}

    @property
    def map(self) -> BoundedMap:
        """The fitted map: `map(x)` is its value, and `map(x, nu=1)` its slope."""
        return fitted_map(self._document.map)


@cache
def fitter_digest() -> str:
    """Of all that decides what a preset's text is fitted to."""
    return source_digest("rbf", "loop", "preset")


def _parse(text: str, source: str) -> Parsed:
    from rbfsynth.preset.yaml_text import parse  # slow to import, and the cache often spares it

    return parse(text, source)


def _fitted(parsed: Parsed, path: Path) -> Preset:
    document, place = validate(parsed), "map"
    try:
        fitted_map(document.map)
        place = "output"
        if document.output:
            fitted_output(document.output)
    except RbfsynthError as error:
        raise parsed.error((place,), str(error)) from None
    return Preset(document, path)


def preset_from_text(text: str, file_name: str) -> Preset:
    if len(text) > MAX_MEGABYTES * 2**20:
        raise RbfsynthError(f"{file_name} is over the limit of {MAX_MEGABYTES} MB. Shorten it.")
    return _fitted(_parse(text, file_name), Path(file_name))


def text_of(preset: Preset) -> str:
    from rbfsynth.preset.yaml_text import dump

    written = preset._document.model_dump(mode="json", exclude_unset=True)
    long = {name: written.pop(name) for name in ("zones", "strikes") if name in written}
    return dump({"format": preset._document.format} | written | long)


def parse_file(path: Path) -> Parsed:
    return _parse(read_text(path, MAX_MEGABYTES), str(path))


def preset_of(data: dict[str, Any], source: str) -> Preset:
    """From plain data, laid out as a file is."""
    return Preset(validate(Parsed(source, data)))


def as_preset(preset: Preset | PathLike) -> Preset:
    return preset if isinstance(preset, Preset) else Preset.load(preset)


def traits_of(preset: Preset) -> Kind:
    return KINDS[preset.kind]


def document_of(preset: Preset) -> Document:
    """For the rest of the package. The document's layout is not public."""
    return preset._document


def path_of(preset: Preset) -> Path | None:
    return preset._path
