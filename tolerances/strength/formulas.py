"""The formulas of a calculation. One text is both computed and printed, so a note cannot disagree with its result.

Symbols are typed in ASCII (`gamma_c`, `lambdabar_x`) and printed as the standard has them (γ_c, λ̄_x).
"""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from functools import cache

from tolerances.words import language

Evaluator = Callable[[Mapping[str, float]], float]

_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "min": min,
    "max": max,
    "abs": abs,
    "ln": math.log,
    **{name: getattr(math, name) for name in ("sqrt", "exp", "sin", "cos", "tan", "atan", "ceil", "floor")},
}
_GREEK_NAMES = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
_GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθκλμνξπρστφχψω", strict=True))
_GREEK |= {"lambdabar": "λ̄", "Delta": "Δ", "Sigma": "Σ", "Phi": "Φ"}
_NAME = re.compile(r"(?<![\w.])[A-Za-z]\w*")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@cache
def compiled(formula: str) -> tuple[Evaluator, tuple[str, ...]]:
    """A function of the symbols' values, and the symbols in order of appearance."""
    symbols: dict[str, None] = {}
    return _compile(ast.parse(formula, mode="eval").body, symbols), tuple(symbols)


def _compile(node: ast.expr, symbols: dict[str, None]) -> Evaluator:
    match node:
        case ast.Constant(value=int() | float() as number):
            return lambda values: number
        case ast.Name(id="pi"):
            return lambda values: math.pi
        case ast.Name(id=name):
            symbols[name] = None
            return operator.itemgetter(name)
        case ast.UnaryOp(op=ast.USub()):
            operand = _compile(node.operand, symbols)
            return lambda values: -operand(values)
        case ast.BinOp(op=op) if type(op) in _OPERATORS:
            apply, left, right = _OPERATORS[type(op)], _compile(node.left, symbols), _compile(node.right, symbols)
            return lambda values: apply(left(values), right(values))
        case ast.Call(func=ast.Name(id=name)) if name in _FUNCTIONS:
            function, arguments = _FUNCTIONS[name], [_compile(argument, symbols) for argument in node.args]
            return lambda values: function(*[argument(values) for argument in arguments])
    raise SyntaxError(f"not allowed in a formula: {ast.unparse(node)}")


def figure(number: float | None, digits: int = 4) -> str:
    """Enough digits to follow with a calculator; very large and very small numbers in powers of ten."""
    if number is None:
        return "—"
    if math.isinf(number):
        return "∞"
    size = abs(number)
    if size >= 1e6 or 0 < size < 1e-4:
        power = 3 * math.floor(math.log10(size) / 3)
        text = f"{number / 10**power:.{digits + 1}g}×10{str(power).translate(_SUPERSCRIPTS)}"
    else:
        text = f"{number:.0f}" if size >= 10**digits - 0.5 else f"{number + 0:.{digits}g}"
    return text.replace(".", ",") if language() == "uk" else text


def utilisation_text(utilisation: float | None) -> str:
    """Three decimals, but a failing value is never rounded onto 1."""
    if utilisation is None or utilisation >= 1000:
        return figure(utilisation)
    text = "1.001" if 1 < utilisation < 1.001 else f"{utilisation:.3f}"
    return text.replace(".", ",") if language() == "uk" else text


def symbol_text(symbol: str) -> str:
    letter, *indices = symbol.split("_")
    printed = _GREEK.get(letter, letter)
    return f"{printed}_{','.join(indices)}" if indices else printed


def _typeset(formula: str, spell: Callable[[str], str]) -> str:
    text = formula.replace(" ** ", "**").replace(", ", "; ")
    text = re.sub(r"\b1e([0-9]+)\b", lambda power: "10" + power[1].translate(_SUPERSCRIPTS), text)
    if language() == "uk":
        text = text.replace(".", ",")
    text = re.sub(r"\*\*([2-4])(?![\d.,])", lambda power: "\0" + power[1].translate(_SUPERSCRIPTS), text)
    text = _NAME.sub(lambda name: name[0] if name[0] in _FUNCTIONS else spell(name[0]), text)
    for typed, printed in (("\0", ""), ("**", "^"), (" * ", " · "), (" - ", " − "), ("sqrt", "√")):
        text = text.replace(typed, printed)
    return text


def in_symbols(formula: str) -> str:
    return _typeset(formula, symbol_text)


def in_numbers(formula: str, operands: Mapping[str, float]) -> str:
    def spell(name: str) -> str:
        if name not in operands:
            return symbol_text(name)
        text = figure(operands[name], 5)
        return f"({text})" if operands[name] < 0 or "×" in text else text

    return _typeset(formula, spell)
