"""Sparse matrices, random generators, pandas tables and SymPy expressions, as plain data.

Each is built again from a short list of constructors, and nothing is worked out on the way.
"""

import random
import sys
from collections.abc import Callable, Iterator
from pathlib import Path, PurePath
from typing import Any

import numpy as np

SPARSE_FORMATS = ("csr", "csc", "coo", "lil", "dok", "dia", "bsr")
BIT_GENERATORS = ("PCG64", "PCG64DXSM", "MT19937", "Philox", "SFC64")
COLUMN_TYPES = ("object", "str", "string", "category", "boolean", "Int64", "Float64")
ASSUMPTIONS = ("real", "positive", "negative", "nonnegative", "nonzero", "integer")
CONSTANTS = ("Pi", "Exp1", "ImaginaryUnit", "Infinity", "NegativeInfinity", "NaN", "EulerGamma")
MAX_TERMS = 5000


def is_sparse(value: Any) -> bool:
    return type(value).__module__.startswith("scipy.sparse") and hasattr(value, "tocoo")


def is_table(value: Any) -> bool:
    """A DataFrame or a Series."""
    pandas = sys.modules.get("pandas")
    return bool(pandas and isinstance(value, pandas.DataFrame | pandas.Series))


def is_symbolic(value: Any) -> bool:
    sympy = sys.modules.get("sympy")
    return bool(sympy and isinstance(value, sympy.Basic | sympy.MatrixBase))


def taken_apart(value: Any) -> tuple[str, list[Any]] | None:
    """Its kind, and what `put_together` needs. None if it is of no such kind."""
    if is_sparse(value):
        entries, is_an_array = value.tocoo(), type(value).__name__.endswith("array")
        stored = [entries.data, entries.row, entries.col]
        return "sparse", [value.format, is_an_array, value.shape, *stored]
    if isinstance(value, np.random.Generator):
        return "generator", [value.bit_generator.state]
    if isinstance(value, np.random.RandomState):
        return "random state", [value.get_state()]
    if isinstance(value, random.Random):
        return "random", [value.getstate()]
    if isinstance(value, PurePath):
        return "path", [value.as_posix()]
    if is_table(value) and value.ndim == 1:
        return "series", [_labels(value.index), value.name, _column(value)]
    if is_table(value):
        columns = [_column(column) for _, column in value.items()]
        return "table", [_labels(value.index), _labels(value.columns), columns]
    if is_symbolic(value):
        return "expression", list(_terms(value))
    return None


def put_together(kind: str, parts: list[Any]) -> Any:
    return BUILDERS[kind](*parts)


def _sparse(form: str, is_an_array: bool, shape: Any, data: Any, rows: Any, columns: Any) -> Any:
    from scipy import sparse

    entries = sparse.coo_array if is_an_array else sparse.coo_matrix
    indices = (rows, columns)[-len(shape) :]
    return entries((data, indices), shape).asformat(_one_of(SPARSE_FORMATS, form))


def _generator(state: dict[str, Any]) -> np.random.Generator:
    bits = getattr(np.random, _one_of(BIT_GENERATORS, state["bit_generator"]))(0)
    bits.state = state
    return np.random.Generator(bits)


def _random_state(state: Any) -> np.random.RandomState:
    generator = np.random.RandomState(0)
    generator.set_state(state)
    return generator


def _random(state: Any) -> random.Random:
    generator = random.Random(0)
    generator.setstate(state)
    return generator


def _column(values: Any) -> tuple[Any, str]:
    if isinstance(values.dtype, np.dtype) and values.dtype.kind != "O":
        return values.to_numpy(), ""
    kind = str(values.dtype) if str(values.dtype) in COLUMN_TYPES else "object"
    items = zip(values.tolist(), values.isna(), strict=True)
    return [None if is_missing else item for item, is_missing in items], kind


def _labels(index: Any) -> list[Any]:
    levels = (index.get_level_values(level) for level in range(index.nlevels))
    return [(level.name, *_column(level)) for level in levels]


def _index(levels: list[Any]) -> Any:
    import pandas

    each = [pandas.Index(v, _column_type(kind), name=name) for name, v, kind in levels]
    return each[0] if len(each) == 1 else pandas.MultiIndex.from_arrays(each)


def _series(labels: list[Any], name: Any, column: tuple[Any, str]) -> Any:
    import pandas

    return pandas.Series(column[0], _index(labels), _column_type(column[1]), name)


def _table(labels: list[Any], names: list[Any], columns: list[Any]) -> Any:
    import pandas

    each = (pandas.Series(values, dtype=_column_type(kind)) for values, kind in columns)
    table = pandas.DataFrame(dict(enumerate(each)))
    return table.set_axis(_index(labels)).set_axis(_index(names), axis="columns")


def _column_type(name: str) -> str | None:
    return _one_of(COLUMN_TYPES, name) if name else None


def _terms(value: Any) -> Iterator[tuple[Any, ...]]:
    """In postfix order, so that a deep expression makes a flat list."""
    import sympy

    name = type(value).__name__
    if isinstance(value, sympy.MatrixBase):
        yield from (term for entry in value for term in _terms(entry))
        yield "Matrix", *value.shape
    elif value.is_Poly:
        yield from _terms(value.as_expr())
    elif value.is_Symbol:
        yield "Symbol", value.name, [a for a in ASSUMPTIONS if value.assumptions0.get(a)]
    elif value.is_Rational:
        yield "Rational", value.p, value.q
    elif value.is_Float:
        yield "Float", float(value)
    elif name in CONSTANTS:
        yield "Constant", name
    else:
        yield from (term for part in value.args for term in _terms(part))
        yield "Apply", _operation(name).__name__, len(value.args)


def _operation(name: str) -> Any:
    import sympy

    kinds = (sympy.Add, sympy.Mul, sympy.Pow, sympy.Function, sympy.Equality)
    found = vars(sympy).get(name)
    if not (isinstance(found, type) and issubclass(found, kinds)) or name == "Piecewise":
        raise ValueError(f"SymPy's {name} cannot be carried")
    return found


def _expression(*terms: tuple[Any, ...]) -> Any:
    import sympy

    stack: list[Any] = []

    def last(count: int) -> list[Any]:
        return [stack.pop() for _ in range(count)][::-1]

    for term in terms[:MAX_TERMS]:
        match term:
            case "Symbol", str(name), list(assumed):
                facts = {fact: True for fact in ASSUMPTIONS if fact in assumed}
                stack.append(sympy.Symbol(name, **facts))
            case "Rational", int(numerator), int(denominator):
                stack.append(sympy.Rational(numerator, denominator))
            case "Float", float(number):
                stack.append(sympy.Float(number))
            case "Constant", name:
                stack.append(getattr(sympy.S, _one_of(CONSTANTS, name)))
            case "Matrix", int(rows), int(columns):
                stack.append(sympy.Matrix(rows, columns, last(rows * columns)))
            case "Apply", str(name), int(count):
                stack.append(_operation(name)(*last(count), evaluate=False))
    if len(stack) != 1 or len(terms) > MAX_TERMS:
        raise ValueError("the expression is too long")
    return stack[0]


def _one_of(names: tuple[str, ...], name: str) -> str:
    return names[names.index(name)]


BUILDERS: dict[str, Callable[..., Any]] = {
    "sparse": _sparse,
    "generator": _generator,
    "random state": _random_state,
    "random": _random,
    "path": Path,
    "series": _series,
    "table": _table,
    "expression": _expression,
}
