"""`weertman run`: run a config, or the paper if there is none."""

import argparse
import json
import os
import re
import sys
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

from platformdirs import site_config_dir, user_config_dir

from ..location import snakefile
from ..pipeline.config.file import SECTIONS, load_file
from .follow import follow

_NAMES = ("config.yaml", "config.yml", "config/config.yaml", "config/config.yml")
_PLUGINS = {
    "slurm": "snakemake_executor_plugin_slurm",
    "generic": "snakemake_executor_plugin_cluster_generic",
}
_PROFILE_FILE = re.compile(r"(config|profile)(\.v\d+\+)?\.yaml")  # as Snakemake looks for it
_OUR_SECTION = re.compile(rf"^\W?({'|'.join(SECTIONS)}):", re.MULTILINE)
# Snakemake's options whose value looks like a config, and those of its plugins.
_TAKES_FILE = re.compile(r"--.*(config|file|metadata|profile|path|json|yaml)")
_SETS_CORES = re.compile(r"^\W?(cores|jobs|executor)\W?\s*:", re.MULTILINE)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "weertman run [CONFIG] [options]"
    parser.epilog = (
        f"CONFIG is by default {', '.join(_NAMES[:2])}, or one of them under config/. "
        "Any other option goes to Snakemake, such as --cores 4, --dry-run or --forceall."
    )
    parser.add_argument("--configfile", type=Path, action="append", default=[], help="the same as CONFIG")
    parser.add_argument(
        "--configfiles", type=Path, action="extend", nargs="+", dest="configfile", help=argparse.SUPPRESS
    )
    parser.add_argument(
        "--directory", "-d", type=Path, default=Path(), help="look for the config there, and run there"
    )
    parser.add_argument(
        "--profile",
        action="append",
        default=[],
        help="slurm or generic for a cluster, or a profile of your own",
    )
    parser.add_argument(
        "--report",
        nargs="?",
        const="report.html",
        help="after the run, write a report to this HTML or zip file",
    )
    parser.add_argument(
        "--verbose", action="store_true", help="show Snakemake's own output, in place of the progress bar"
    )


def main(arguments: argparse.Namespace) -> None:
    folder = arguments.directory
    options, named = _options_and_configs(arguments.others, folder)
    configs = [_found(path, folder) for path in [*arguments.configfile, *named]] or _usual_config(folder)

    command = [sys.executable, "-m", "snakemake"]
    if configs:
        command += ["--configfiles", *(str(_readable(path).absolute()) for path in configs)]
    if folder != Path():
        command += ["--directory", str(folder)]
    profiles = list(map(_profile, arguments.profile))
    for profile in profiles:
        command += ["--profile", profile]
    has_cores = any(option.startswith(("-c", "--cores", "-j", "--jobs")) for option in options)
    if not has_cores and not any(map(_sets_cores, profiles or [os.environ.get("SNAKEMAKE_PROFILE", "")])):
        command += ["--cores", "all"]
    reports = [[]] if arguments.report is None else [[], ["--report", arguments.report]]
    for report in reports:
        # The user's words come last, as they may end with `--` and targets. The flag before takes no value.
        last = ["--snakefile", str(snakefile()), "--rerun-incomplete", *options]
        if code := follow([*command, *report, *last], folder, verbose=arguments.verbose):
            sys.exit(code)


def _options_and_configs(words: list[str], folder: Path) -> tuple[list[str], list[Path]]:
    """The words that go to Snakemake, and the config files that stand among them."""
    end = words.index("--") if "--" in words else len(words)  # only targets follow it
    options = []
    configs = []
    for before, word in pairwise(["", *words[:end]]):
        if _is_config(word, before, folder):
            configs.append(Path(word))
        else:
            options.append(word)
    return options + words[end:], configs


def _is_config(word: str, before: str, folder: Path) -> bool:
    if not word.lower().endswith((".yaml", ".yml", ".json")) or word.endswith("outcome.json"):
        return False
    path = _found(Path(word), folder)
    if "=" in word and not path.is_file():
        return False
    if _TAKES_FILE.fullmatch(before):
        return path.is_file() and bool(_OUR_SECTION.search(path.read_text("utf-8", "replace")))
    return True


def _sets_cores(profile: str) -> bool:
    """Whether a profile says how many cores to take, or sends the jobs elsewhere."""
    if profile in ("", "none"):
        return False
    for parent in ".", user_config_dir("snakemake", "snakemake"), site_config_dir("snakemake", "snakemake"):
        place = Path(parent, profile)
        if files := [place] if place.is_file() else _profile_files(place):
            return any(_SETS_CORES.search(file.read_text("utf-8", "replace")) for file in files)
    return True  # Snakemake says that it is missing


def _profile_files(folder: Path) -> list[Path]:
    return [file for file in folder.glob("*.yaml") if _PROFILE_FILE.fullmatch(file.name)]


def _found(config: Path, folder: Path) -> Path:
    """A config as it was named, or else in the folder of the run."""
    if not config.exists() and (folder / config).exists():
        return folder / config
    return config


def _usual_config(folder: Path) -> list[Path]:
    found = [folder / name for name in _NAMES if (folder / name).exists()]
    if len(found) > 1 and found[0].parent == found[1].parent:
        raise ValueError(f"both {found[0]} and {found[1]} are there: name the one to run")
    if not found and folder != Path():  # as Snakemake does, look where the command is given
        return _usual_config(Path())
    if not found:
        print(f"There is no {_NAMES[0]} here, so this reproduces the paper.", file=sys.stderr, flush=True)
    return found[:1]


def _profile(name: str) -> str:
    if name not in _PLUGINS or _holds_profile(Path(name)):
        return name
    if not find_spec(_PLUGINS[name]):
        raise ValueError(
            f'the {name} profile needs the cluster extra: pip install "/path/to/weertman[cluster]"'
        )
    return str(snakefile().parent / "workflow" / "profiles" / name)


def _holds_profile(folder: Path) -> bool:
    """Whether it is a profile of the user's, and not a folder of logs, of results or of our configs."""
    return any(not _OUR_SECTION.search(file.read_text("utf-8", "replace")) for file in _profile_files(folder))


def _readable(config: Path) -> Path:
    """The config in UTF-8, which is all that Snakemake reads: itself, or a hidden copy beside it."""
    settings = load_file(config)
    try:
        if "\0" not in config.read_text(encoding="utf-8"):
            return config
    except UnicodeDecodeError:
        pass
    copy = config.with_name(f".{config.name}.json")
    copy.write_text(json.dumps(settings, default=str))
    return copy
