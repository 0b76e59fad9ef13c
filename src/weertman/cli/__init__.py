"""The `weertman` command."""

import argparse
import json
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from .._version import __version__
from ..location import snakefile
from ..results.files import PipelineError
from ..solution import ConvergenceError

# Each has a module of its name, with `add_arguments` and `main`. Only the chosen one is loaded.
_COMMANDS = {
    "run": "run a config, or the paper if there is none",
    "solve": "solve one case and print its velocity",
    "material": "print and plot the mobility law of one file or crystal, with no config",
}
_CONFIG = Path("config.yaml")
_SCHEMA = Path("weertman.schema.json")
_NEGATIVE = re.compile(r"[-−]\.?\d|-[\w.]*[(*^]")  # a value, such as -1e-3 or -sin(eta), and no option


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="weertman", description="Steadily moving dislocations.")
    parser.add_argument("--version", action="version", version=f"weertman {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("init", help=f"write a commented {_CONFIG} in this folder").set_defaults(do=_init)
    for name, summary in _COMMANDS.items():
        description = f"{summary.capitalize()}."
        command = commands.add_parser(name, help=summary, description=description, allow_abbrev=False)
        if name in words:
            module = import_module(f"{__name__}.{name}")
            module.add_arguments(command)
            command.set_defaults(do=module.main)
    printing = commands.add_parser("schema", help="print the JSON Schema of the config, for editors")
    printing.set_defaults(do=lambda _: print(_schema()))
    return parser


def main(argv: Sequence[str] | None = None) -> None:
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] != ["run"]:  # argparse takes anything that starts with a hyphen for an option
        words = [f" {word}" if _NEGATIVE.match(word) else word for word in words]
    parser = _parser(words)
    arguments, others = parser.parse_known_args(words)
    if others and arguments.command != "run":
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    arguments.others = others
    try:
        arguments.do(arguments)
    except PipelineError as error:
        sys.exit(error.sentence)
    except (ConvergenceError, ValueError, OSError) as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        print("Interrupted. The same command starts again.", file=sys.stderr)
        sys.exit(130)


def _schema() -> str:
    from ..pipeline.config.schema import schema

    return json.dumps(schema(), indent=1)


def _init(_: argparse.Namespace) -> None:
    for path in _CONFIG, _CONFIG.with_suffix(".yml"):
        if path.exists():
            raise ValueError(f"{path} is there already: move it away first")
    starter = (snakefile().parent / "config" / "examples" / "starter.yaml").read_bytes()
    _SCHEMA.write_text(_schema())
    _CONFIG.write_bytes(f"# yaml-language-server: $schema={_SCHEMA}\n".encode() + starter)
    print(f"Wrote {_CONFIG}, and {_SCHEMA} for your editor. Edit the first, then: weertman run")
