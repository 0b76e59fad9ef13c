"""Snakemake's config, with what its YAML 1.1 misread put back as it was typed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from pathlib import Path
from typing import Any

from ..errors import within
from .file import SECTIONS, Spelled, load_file


def as_typed(config: Mapping[str, Any], files: Sequence[Path], arguments: Sequence[str] = ()) -> Any:
    """`config` came from these files, of which a later one prevails, and from the `arguments` of --config.

    That of a module may be any part of the files.
    """
    loaded = map(load_file, files)
    # A template's values are Snakemake's to compute.
    typed: dict[str, Any] = reduce(_merged, (one for one in loaded if "__use_yte__" not in one), {})
    for part in _parts(typed):
        if part is typed or (isinstance(part, Mapping) and part.keys() & SECTIONS):
            config = _mended(config, part)
    for argument in arguments:
        key, _, value = argument.partition("=")
        if key == "output" and isinstance(config.get(key), int | float):
            config = {**config, key: value}
    with within("the config"):
        _refuse_misread(config, typed)
    return config


def _merged(earlier: Any, later: Any) -> Any:
    if not (isinstance(earlier, Mapping) and isinstance(later, Mapping)):
        return later
    return {**earlier, **{key: _merged(earlier.get(key), value) for key, value in later.items()}}


def _parts(config: Any) -> Iterator[Any]:
    """A config, and every key and value in it at any depth."""
    yield config
    if isinstance(config, Mapping):
        yield from config
        config = list(config.values())
    if isinstance(config, list):
        for value in config:
            yield from _parts(value)


def _misread(value: Any) -> Any:
    return value.misread if isinstance(value, Spelled) else value


def _mended(theirs: Any, typed: Any) -> Any:
    """Snakemake's value as it was typed, unless the command line or a Snakefile has replaced it."""
    if isinstance(theirs, Mapping) and isinstance(typed, Mapping):
        return _mended_mapping(theirs, typed)
    if isinstance(theirs, list) and isinstance(typed, list) and len(theirs) == len(typed):
        return list(map(_mended, theirs, typed))
    return typed if isinstance(typed, Spelled) and theirs == typed.misread else theirs


def _mended_mapping(theirs: Mapping[Any, Any], typed: Mapping[Any, Any]) -> dict[Any, Any]:
    spellings = defaultdict(list)
    for key in typed:
        spellings[_misread(key)].append(key)
    mended: dict[Any, Any] = {}
    for key, value in theirs.items():
        match spellings[key]:
            case []:  # it may extend a name that is mended by now
                mended[key] = _merged(mended.get(key), value)
            case [name]:
                mended[name] = _mended(value, typed[name])
            case names:  # such as 001 and 0001, of which Snakemake kept one
                mended |= {name: typed[name] for name in names}
    return mended


def _refuse_misread(config: Mapping[str, Any], typed: Mapping[str, Any]) -> None:
    """Refuse what a parent Snakefile has moved, so that its place no longer tells how it was typed."""
    scalars = [part for part in _parts(typed) if isinstance(part, int | float | str)]
    plain = {one for one in scalars if not isinstance(one, Spelled)}
    suspects = {one.misread: one for one in scalars if isinstance(one, Spelled) and one.misread not in plain}
    changed = {misread for misread, one in suspects.items() if one != misread}
    sections = [config[key] for key in SECTIONS if isinstance(config.get(key), Mapping)]
    names = [config.get("output"), *(name for section in sections for name in section)]
    for values, doubtful in (names, suspects.keys()), (_parts(config), changed):
        for value in values:
            if type(value) in (int, float, str) and value in doubtful:
                raise ValueError(
                    f"{value!r} may be Snakemake's reading of {suspects[value].spelling!r} in a config file: "
                    "put that in quotes, or a formula under `force: |`"
                )
