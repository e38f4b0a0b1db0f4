"""Terms as Python's values, and back. The native part does strings, small integers and constants itself."""

import math
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, Self

MOST_DIGITS = 10_000
DURATION = re.compile(r"(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(?:\.(\d{1,6}))?S)?)?")


@dataclass(frozen=True, init=False, repr=False)
class Term:
    """A function term or an atom, such as `Term("rack", 3)`. Without arguments it is a constant: `Term("red")`."""

    name: str
    """A `-` before it is classical negation."""
    arguments: tuple[Any, ...]

    def __init__(self, name: str, *arguments: object) -> None:
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "arguments", arguments)

    def __repr__(self) -> str:
        return f"Term({', '.join(map(repr, (self.name, *self.arguments)))})"


class Literal(str):
    """The text of a value that Python has no type for: `Literal("chat", "@fr")`, `Literal("2025", "xsd:gYear")`.

    It compares as its text does.
    """

    tag: str
    """The language after an `@`, or the datatype as `xsd:name` or `<iri>`."""

    def __new__(cls, text: str, tag: str) -> Self:
        literal = super().__new__(cls, text)
        literal.tag = tag
        return literal

    def __reduce__(self) -> tuple[type[Self], tuple[str, str]]:
        return type(self), (str(self), self.tag)

    def __repr__(self) -> str:
        return f"Literal({str(self)!r}, {self.tag!r})"


def number(text: str) -> int | Decimal | Fraction:
    """Reads `12`, `3.3` or `1/3`. Python's `int` would refuse a long text."""
    numerator, slash, denominator = text.partition("/")
    if slash:
        return Fraction(int(Decimal(numerator)), int(Decimal(denominator)))
    return Decimal(text) if "." in text else int(Decimal(text))


def _to_the_microsecond(text: str) -> str:
    if re.search(r"\.\d{7}", text):
        raise ValueError("Python would drop digits")
    return text


def _date(text: str) -> date:
    year, month, day = map(int, text.split("-"))
    return date(year, month, day)


def _duration(text: str) -> timedelta:
    match = DURATION.fullmatch(text)
    if not match:
        raise ValueError("months have no fixed length")
    sign, *fields, fraction = match.groups("0")
    days, hours, minutes, seconds = map(int, fields)
    length = timedelta(days, seconds, int(fraction.ljust(6, "0")), hours=hours, minutes=minutes)
    return -length if sign else length


READERS: dict[str, Callable[[str], object]] = {
    "xsd:string": str,
    "xsd:boolean": lambda text: text == "true",
    "xsd:integer": number,
    "xsd:decimal": Decimal,
    "owl:rational": number,
    "xsd:float": float,
    "xsd:double": float,
    "xsd:date": _date,
    "xsd:dateTime": lambda text: datetime.fromisoformat(_to_the_microsecond(text)),
    "xsd:time": lambda text: time.fromisoformat(_to_the_microsecond(text)),
    "xsd:duration": _duration,
}


def from_literal(text: str, tag: str) -> object:
    """Python's own value where that loses nothing, and else a `Literal`."""
    try:
        return READERS[tag](text)
    except (KeyError, ValueError, OverflowError):
        return Literal(text, tag)


def from_function(name: str, arguments: tuple[object, ...]) -> Term:
    return Term(name, *arguments)


def _numeral(value: Decimal) -> str:
    if not value.is_finite():
        raise ValueError(f"{value!r} is no decimal number")
    if abs(value.adjusted()) >= MOST_DIGITS:
        raise ValueError(f"a number has more than {MOST_DIGITS:,} digits")
    return format(value, "f")


def _integer(value: int) -> str:
    # Making a decimal of a huge integer takes long, and a digit has fewer than four bits.
    return _numeral(Decimal(value if value.bit_length() < 4 * MOST_DIGITS else f"1e{MOST_DIGITS}"))


def _double(value: float) -> str:
    return repr(value) if math.isfinite(value) else "NaN" if math.isnan(value) else "INF" if value > 0 else "-INF"


def to_parts(value: Any) -> tuple[str, str | tuple[object, ...]]:
    """A literal's text and tag, or a function's name and arguments. Fails with a `TypeError` or a `ValueError`."""
    if parts := _foreign_parts(value):
        return parts
    match value:
        case None:
            return "null", ()
        case bool():
            return "true" if value else "false", ()
        case Literal():
            return value, str(value.tag)
        case str():
            return value, "xsd:string"
        case Decimal():
            return _numeral(value), "xsd:decimal"
        case float():
            return _double(float(value)), "xsd:double"
        case int():
            return _integer(value), "xsd:integer"
        case datetime():
            return value.isoformat(), "xsd:dateTime"
        case date():
            return value.isoformat(), "xsd:date"
        case time():
            return value.isoformat(), "xsd:time"
        case timedelta():
            length = abs(value)
            fraction = f"{length.microseconds:06}{getattr(length, 'nanoseconds', 0):03}"
            return f"{'-' * (value.days < 0)}P{length.days}DT{length.seconds}.{fraction}S", "xsd:duration"
        case Fraction():
            return f"{_integer(value.numerator)}/{_integer(value.denominator)}", "owl:rational"
        case Term():
            return value.name, value.arguments
        case tuple():
            return "", value
    raise TypeError(f"a value of the type {type(value).__name__} cannot be a term")


def _foreign_parts(value: Any) -> tuple[str, str | tuple[object, ...]] | None:
    """For the values of rdflib, pandas and NumPy, which exist only where the user has imported those."""
    if (rdflib := sys.modules.get("rdflib")) and isinstance(value, rdflib.term.Identifier):
        if isinstance(value, rdflib.URIRef):
            return f"<{value}>", "xsd:string"
        if not isinstance(value, rdflib.Literal):
            raise TypeError("a blank node or a variable has no name that a program could use")
        if value.language:
            return value, f"@{value.language}"
        return value, f"<{value.datatype}>" if value.datatype else "xsd:string"
    if (pandas := sys.modules.get("pandas")) and (value is pandas.NA or value is pandas.NaT):
        return to_parts(None)
    if (numpy := sys.modules.get("numpy")) and isinstance(value, numpy.generic):
        match value.dtype.kind:
            case "f":
                # The decimal that it prints as: widening a float32 would add digits.
                return to_parts(float(str(value)))
            case "M" if not numpy.isnat(value) and "." in str(value):
                return str(value), "xsd:dateTime"
            case "m":
                return to_parts(value.astype("timedelta64[us]").item())
            case "b" | "i" | "u" | "U" | "M":
                return to_parts(value.item())
    return None
