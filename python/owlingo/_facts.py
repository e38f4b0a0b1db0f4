"""Rows of facts, from Python's collections and from pandas."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ._errors import Error


def tables(facts: Mapping[str, Iterable[Any]]) -> list[tuple[str, Iterator[Sequence[object]]]]:
    """Each predicate with the arguments of its facts."""
    if not isinstance(facts, Mapping):
        raise Error(f'facts: expected predicates with their rows, as in {{"part": rows}}, not {type(facts).__name__}')
    for predicate in facts:
        if not isinstance(predicate, str) or not predicate:
            raise Error(f"facts: {predicate!r} cannot be the name of a predicate")
    return [(predicate, _rows(predicate, rows)) for predicate, rows in facts.items()]


def _rows(predicate: str, rows: Any) -> Iterator[Sequence[object]]:
    if (pandas := sys.modules.get("pandas")) and isinstance(rows, pandas.DataFrame | pandas.Series):
        return _frame_rows(pandas.DataFrame(rows))
    if (numpy := sys.modules.get("numpy")) and isinstance(rows, numpy.ndarray) and rows.ndim == 2:
        return map(tuple, rows)
    # Iterating over these would give letters, or keys without their values.
    if isinstance(rows, str | bytes | Mapping) or not isinstance(rows, Iterable):
        raise Error(f'facts["{predicate}"]: expected a list of rows or a data frame, not {type(rows).__name__}')
    return (row if isinstance(row, tuple | list) else (row,) for row in rows)


def _frame_rows(frame: Any) -> Iterator[Sequence[object]]:
    """A level of the index is data if it has a name. What is missing is `None`."""
    levels = [frame.index.get_level_values(at) for at, name in enumerate(frame.index.names) if name is not None]
    columns = [*levels, *(frame.iloc[:, at] for at in range(frame.shape[1]))]
    return zip(*map(_cells, columns), strict=True)


def _cells(column: Any) -> list[object]:
    # `tolist` would widen a float32, and so add digits.
    values = column.array if str(column.dtype).lower() in ("float16", "float32") else column.tolist()
    return [None if is_missing else value for value, is_missing in zip(values, column.isna().tolist(), strict=True)]
