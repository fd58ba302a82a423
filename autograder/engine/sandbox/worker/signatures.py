"""Calls a function whose parameters depart from the stated ones, so that this costs only once."""

import difflib
import dis
import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

Function = Callable[..., Any]
#: The rules let students choose these defaults.
FREE_DEFAULTS = ("tol", "maxiter")


@dataclass(frozen=True)
class Stated:
    """A function's parameters in the starter file."""

    names: list[str] = field(default_factory=list)
    defaults: dict[str, Any] = field(default_factory=dict)


@dataclass
class Fitted:
    args: list[Any]
    kwargs: dict[str, Any]
    #: Arguments that it does not take under their stated names.
    unaccepted: list[str] = field(default_factory=list)
    #: Every other difference, as words that follow the function's name.
    departures: list[str] = field(default_factory=list)
    #: Parameters that the starter file does not have, and that were given None.
    unfilled: list[str] = field(default_factory=list)
    #: Whether it takes other parameters, so that the last departure rests on a guess.
    is_reshaped: bool = False


def fit_arguments(
    function: Function, stated: Stated, args: list[Any], kwargs: dict[str, Any]
) -> Fitted:
    parameters = _parameters(function)
    if parameters is None:
        return Fitted(args, kwargs)
    names, given = list(parameters), stated.names[: len(args)]
    if len(given) == len(args) and set(given) <= set(names):
        places = given
    else:
        places = _by_name(_places(function, parameters, stated, len(args), kwargs), given)
    fitted = Fitted([], dict(zip(places, args, strict=False)))
    fitted.unaccepted = [f"argument {position + 1}" for position in range(len(places), len(args))]
    _fit_keywords(fitted, names, kwargs)
    is_reshaped = places != names[: len(places)]
    for name, parameter in parameters.items():
        if name in fitted.kwargs:
            continue
        if name in stated.defaults:
            _fit_default(fitted, parameter, stated.defaults[name])
        elif parameter.default is parameter.empty:
            fitted.kwargs[name], is_reshaped = None, True
            fitted.unfilled.append(name)
    if is_reshaped:
        fitted.is_reshaped = True
        theirs, ours = ", ".join(names), ", ".join(stated.names)
        fitted.departures.append(f"takes ({theirs}), but should take ({ours})")
    for name, parameter in parameters.items():  # A positional-only parameter takes no keyword.
        if name not in fitted.kwargs or parameter.kind is parameter.KEYWORD_ONLY:
            break
        fitted.args.append(fitted.kwargs.pop(name))
    return fitted


def as_stated(
    function: Function, stated: Stated, args: Any, kwargs: dict[str, Any]
) -> tuple[Any, dict[str, Any]]:
    """The student's own call of `function`, as it would be with the stated order of parameters."""
    names = list(_parameters(function) or ())
    required = [name for name in stated.names if name not in stated.defaults]
    theirs = required if set(required) <= set(names) else _by_name(names[: len(required)], required)
    named = dict(zip(names, args, strict=False)) | kwargs
    if theirs == names[: len(required)] or not set(theirs) <= set(named):
        return args, kwargs
    return [named[n] for n in theirs], {n: named[n] for n in stated.defaults if n in named}


@functools.lru_cache(maxsize=32)
def _parameters(function: Function) -> dict[str, inspect.Parameter] | None:
    """None if it takes anything."""
    try:
        parameters = dict(inspect.signature(function).parameters)
    except (TypeError, ValueError):
        return None
    takes_anything = any(p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD) for p in parameters.values())
    return None if takes_anything else parameters


def _places(
    function: Function,
    parameters: dict[str, inspect.Parameter],
    stated: Stated,
    count: int,
    keywords: dict[str, Any],
) -> list[str]:
    """The first parameters; but with one too many, pass over one that the function never reads."""
    names = list(parameters)
    required = [n for n in names if parameters[n].default is inspect.Parameter.empty]
    if len([n for n in required if n not in keywords and n not in stated.defaults]) == count + 1:
        code = getattr(inspect.unwrap(function), "__code__", None)
        read = str([step.argval for step in dis.get_instructions(code)]) if code else ""
        unread = [name for name in required[:count] if repr(name) not in read]
        names = [name for name in names if name not in unread[:1]]
    return names[:count]


def _by_name(places: list[str], stated: list[str]) -> list[str]:
    """A parameter with a stated name takes that argument, and the others take the rest in order."""
    if len(places) != len(stated):
        return places
    others = iter(place for place in places if place not in stated)
    return [name if name in places else next(others) for name in stated]


def _fit_keywords(fitted: Fitted, names: list[str], kwargs: dict[str, Any]) -> None:
    spare = [name for name in names if name not in fitted.kwargs and name not in kwargs]
    strays = [key for key in kwargs if key not in names or key in fitted.kwargs]
    fitted.kwargs |= {key: value for key, value in kwargs.items() if key not in strays}
    fitted.unaccepted += strays
    for cutoff in (0.5, 0.0):
        for key in list(strays):
            for match in difflib.get_close_matches(key, spare, n=1, cutoff=cutoff):
                fitted.kwargs[match] = kwargs[key]
                spare.remove(match)
                strays.remove(key)


def _fit_default(fitted: Fitted, parameter: inspect.Parameter, wanted: Any) -> None:
    name, theirs = parameter.name, parameter.default
    if theirs is parameter.empty:
        departure = f"has no default for {name}, which should be {wanted!r}"
    elif isinstance(theirs, int | float) and isinstance(wanted, int | float) and theirs != wanted:
        departure = f"has the default {name}={theirs!r}, which should be {name}={wanted!r}"
    else:
        return
    fitted.kwargs[name] = wanted
    if name not in FREE_DEFAULTS:
        fitted.departures.append(departure)
