"""A potential's lines of LAMMPS, with the files that they name found and quoted.

A script that they `include` takes that line's place, so that the files which it names are found too.
"""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ...inputs.text import decode, read_bytes

_WORD = re.compile(r""""([^"]*)"|'([^']*)'|(\S+)""")
_CONTINUED = re.compile(r"&[ \t]*\r?\n")
_DEBIANS = "/usr/share/lammps/potentials"  # its LAMMPS looks there unasked
_BEFORE_BOX = {"atom_style", "atom_modify", "newton", "package", "suffix", "plugin"}
_MOST_BYTES = 1_000_000  # of a script
_DEEPEST = 8  # includes within includes
_MOST_WORDS = 8  # in a name with spaces and no quotes


class Script(NamedTuple):
    """The lines that must come before the box exists, the others, and the files that they name."""

    first: list[str]
    lines: list[str]
    files: list[Path]


def script_of(commands: Sequence[str], types: Sequence[str], folders: Sequence[Path]) -> Script:
    """A name is looked for in `folders`, and then where LAMMPS keeps its potentials."""
    script = Script([], [], [])
    _add(script, commands, types, [folder.absolute() for folder in folders], 0)
    if not any(line.split()[0] in ("pair_style", "kim") for line in script.lines):
        raise ValueError("commands: none is a pair_style: add one, and its pair_coeff")
    return script


def _add(
    script: Script, commands: Iterable[str], types: Sequence[str], folders: list[Path], depth: int
) -> None:
    for line in _CONTINUED.sub(" ", "\n".join(commands)).splitlines():
        words = list(_words(line, types, folders))
        if not words:
            continue
        command, *arguments = words
        script.files.extend(word for word in words if isinstance(word, Path))
        if command == "units":
            if arguments != ["metal"]:
                raise ValueError(f"commands: `{line.strip()}`: the potential must be in metal units")
        elif command == "include" and arguments and isinstance(arguments[0], Path):
            if depth == _DEEPEST:
                raise ValueError(f"commands: {arguments[0]} includes itself")
            inner = decode(read_bytes(arguments[0], _MOST_BYTES))
            _add(script, [inner], types, [arguments[0].parent], depth + 1)
        else:
            text = " ".join(quoted(word) if isinstance(word, Path) else word for word in words)
            (script.first if command in _BEFORE_BOX else script.lines).append(text)


def _words(line: str, types: Sequence[str], folders: list[Path]) -> Iterator[str | Path]:
    """Those before any comment. The longest run of them that names a file is that file."""
    words = list(_WORD.finditer(line))
    if words and words[0][0].startswith("pair_style") and len(words) > 1:  # a style is no file
        yield from (word[0] for word in words[:2])
        words = words[2:]
    elif words and not words[0][0].startswith("#"):
        yield words.pop(0)[0]
    while words and not words[0][0].startswith("#"):
        names = ["".join(words[0].groups(""))]
        names += [line[words[0].start() : last.end()] for last in words[1:_MOST_WORDS]]
        files = {count: file for count, name in enumerate(names, 1) if (file := _file(name, types, folders))}
        if files:
            yield files[max(files)]
            del words[: max(files)]
        elif words[0][3] and "#" in words[0][3]:
            yield words[0][3].partition("#")[0]
            return
        else:
            yield words.pop(0)[0]


def _file(name: str, types: Sequence[str], folders: list[Path]) -> Path | None:
    if name in types or re.fullmatch(r"[-+.\d*]*|NULL", name):
        return None
    name = os.path.expanduser(name)  # noqa: PTH111  (any text will do)
    candidates = (folder / name for folder in folders)
    found = list({path.resolve(): path for path in candidates if os.path.isfile(path)}.values())  # noqa: PTH113
    if len(found) > 1:
        raise ValueError(f"commands: {name} could be {' or '.join(map(str, found))}: give the full path")
    libraries = [*filter(None, os.environ.get("LAMMPS_POTENTIALS", "").split(os.pathsep)), _DEBIANS]
    kept = (Path(library, name).absolute() for library in libraries if os.path.isfile(Path(library, name)))  # noqa: PTH113
    return next(iter(found or kept), None)


def quoted(path: Path) -> str:
    """Within quotes, LAMMPS leaves spaces, `$` and `#` alone."""
    text = str(path)
    quote = next(one for one in ('"', "'", '"""') if one not in text)
    return f"{quote}{text}{quote}"
