"""A force given as a formula. It is parsed as mathematics, and never run as Python."""

import ast
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

_LONGEST = 1000  # characters: a formula with twenty harmonics fits
_ANGULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_FUNCTIONS = {
    **{
        name: getattr(np, name) for name in (*_ANGULAR, "exp", "log", "log10", "sqrt", "abs", "sign", "floor")
    },
    **{f"{prefix}{name}": getattr(np, f"arc{name}") for prefix in ("a", "arc") for name in _ANGULAR},
    "ln": np.log,
    "min": np.minimum,
    "max": np.maximum,
}
_OPERATORS: dict[type, Any] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.Mod: np.mod,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_SIGNS = str.maketrans({"−": "-", "^": "**", "·": "*", "×": "*"})
_COMMENT = re.compile(r"#[^\r\n\x85\u2028\u2029]*")  # to the end of its line
_VARIABLE = "eta"


@dataclass(frozen=True)
class Formula:
    """A function of η. `values` pairs each other name in the text with its number."""

    text: str
    values: tuple[tuple[str, float], ...] = ()

    def __post_init__(self) -> None:
        self.parameters  # noqa: B018  (parsing checks the text)

    @property
    def line(self) -> str:
        """The text on one line, without its comments."""
        return " ".join(_COMMENT.sub("", self.text).split())

    @cached_property
    def _program(self) -> list[Any]:
        """In postfix order: numbers, names, and NumPy functions of the last one or two results."""
        if len(self.line) > _LONGEST:
            raise ValueError(f"the formula is longer than the limit of {_LONGEST} characters")
        line = self.line.translate(_SIGNS)
        try:
            without_keyword = re.sub(r"\blambda\b", "Lambda", line)
            return _postfix(ast.parse(without_keyword, mode="eval").body, line)
        except (SyntaxError, RecursionError, MemoryError, OverflowError):
            raise ValueError(
                f"{self.line!r} is not a formula: check its brackets, and write each product with *"
            ) from None

    @property
    def parameters(self) -> list[str]:
        names = (step for step in self._program if isinstance(step, str) and step != _VARIABLE)
        return list(dict.fromkeys(names))

    def keys_in(self, keys: Collection[str]) -> dict[str, str]:
        """The key of each parameter that has one: its own name, or else another form of the same letters."""
        by_letters = {plain_letters(key): key for key in keys}
        found = {}
        for name in self.parameters:
            if name in keys:
                found[name] = name
            elif plain_letters(name) in by_letters:
                found[name] = by_letters[plain_letters(name)]
        return found

    def given(self, values: Mapping[str, float]) -> "Formula":
        keys = self.keys_in(values)
        return Formula(self.text, tuple((name, float(values[keys[name]])) for name in self.parameters))

    def __call__(self, eta: NDArray) -> NDArray:
        names = {**dict(self.values), _VARIABLE: eta}
        stack: list[Any] = []
        with np.errstate(all="ignore"):  # the potential refuses values that are not finite
            for step in self._program:
                if isinstance(step, np.ufunc):
                    stack[-step.nin :] = [step(*stack[-step.nin :])]
                else:
                    stack.append(names[step] if isinstance(step, str) else step)
        return stack[0] + np.zeros_like(eta)


def plain_letters(name: str) -> str:
    """A name without the variants that keyboards and fonts give: μ for the micro sign, and φ for ϕ."""
    return "λ" if name == "lambda" else normalize("NFKC", name)


def _meaning(name: str) -> str | float:
    """The variable, a constant's value, or a parameter's name."""
    if plain_letters(name) in ("eta", "η"):
        return _VARIABLE
    if plain_letters(name) in ("pi", "π") and name != "ϖ":
        return np.pi
    return normalize("NFC", name)


def _postfix(node: ast.expr, line: str) -> list[Any]:
    match node:
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            return [float(value)]
        case ast.Name(id=name) if name not in _FUNCTIONS and not name.startswith("_"):
            return [_meaning(ast.get_source_segment(line, node) or name)]  # Python's own has plain letters
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            return [*_postfix(left, line), *_postfix(right, line), _OPERATORS[type(op)]]
        case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
            return [*_postfix(operand, line), _OPERATORS[type(op)]]
        case ast.Call(ast.Name(id=name), arguments, []) if (
            name in _FUNCTIONS and len(arguments) == _FUNCTIONS[name].nin
        ):
            return [step for argument in arguments for step in _postfix(argument, line)] + [_FUNCTIONS[name]]
    raise ValueError(
        f"{ast.unparse(node)[:60]!r} is not mathematics that a formula may hold: "
        f"use eta, numbers, parameters, pi, "
        f"+ - * / ^ %, and {', '.join(name for name in _FUNCTIONS if not name.startswith('arc'))}"
    )
