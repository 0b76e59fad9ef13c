"""The public surface as plain data. Run this file to print it, for a release's pin in `released/`."""

import inspect
import json
import re
from contextlib import redirect_stdout, suppress
from dataclasses import fields, is_dataclass
from enum import Enum
from io import StringIO

import weertman
import weertman.materials
import weertman.scaling
from weertman.cli import main

PACKAGES = weertman, weertman.materials, weertman.scaling


def parameters(function):
    """Each parameter as "name kind default", without its type."""
    found = []
    for parameter in inspect.signature(function).parameters.values():
        if not parameter.name.startswith("_"):
            default = "required" if parameter.default is parameter.empty else repr(parameter.default)
            found.append(f"{parameter.name} {parameter.kind.name} {default}")
    return found


def calls_and_attributes():
    calls = {}
    attributes = {}
    for package in PACKAGES:
        for name in package.__all__:
            value = getattr(package, name)
            if not callable(value):
                continue
            path = f"{value.__module__}.{name}"
            if inspect.isclass(value) and issubclass(value, Enum):
                attributes[path] = [f"{member.name} {member.value}" for member in value]
                continue
            with suppress(ValueError):  # an exception with no constructor of its own
                calls[path] = parameters(value)
            if inspect.isclass(value) and not issubclass(value, BaseException):
                members = set(dir(value))
                if is_dataclass(value):
                    members |= {field.name for field in fields(value)}
                attributes[path] = sorted(member for member in members if not member.startswith("_"))
                for member in attributes[path]:
                    if inspect.isfunction(method := getattr(value, member, None)):
                        calls[f"{path}.{member}"] = parameters(method)
    return calls, attributes


def printed(*arguments):
    with redirect_stdout(StringIO()) as output, suppress(SystemExit):
        main(arguments)
    return output.getvalue()


def keys(schema, prefix=""):
    for key, inner in schema.get("properties", {}).items():
        yield prefix + key
        yield from keys(inner, f"{prefix}{key}.")
    if isinstance(schema.get("additionalProperties"), dict):
        yield from keys(schema["additionalProperties"], prefix)


def surface():
    calls, attributes = calls_and_attributes()
    names = attributes | {package.__name__: package.__all__ for package in PACKAGES}
    for command in "run", "solve", "material":
        options = printed(command, "--help").partition("options:")[2]
        names[f"weertman {command}"] = sorted(
            set(re.findall(r"(?:^  |, )(--?\w[\w-]*)", options, re.MULTILINE))
        )
    names["config"] = sorted(keys(json.loads(printed("schema"))))
    return {"calls": calls, "names": names}


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1, ensure_ascii=False))
