"""All that the author of a lab needs. `docs/extending.md` has the examples."""

import ast
import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from autograder.author.problems import Checks
from autograder.checks import Failure, Lab, Problem, Runner, show
from autograder.checks.conduct import keeps_its_arguments
from autograder.engine.errors import UsageError
from autograder.engine.judge.bans import declared_bans, require_watchable
from autograder.engine.lab.authors_fault import authors_line
from autograder.engine.lab.catalog import lab_names, load_lab
from autograder.engine.lab.declared import current, headings, top_level
from autograder.engine.lab.definitions import SOLVER_RULES
from autograder.engine.lab.layout import PRIVATE
from autograder.engine.sandbox.source.names import bound

__all__ = ["Failure", "Runner", "lab", "problem", "show"]


def problem(
    title: str,
    *functions: str,
    forbid: Sequence[str] | Mapping[str, float] = (),
    keeps_arguments: bool = False,
) -> Checks:
    """Declares the next problem, and returns what its checks are added to. Only in public.py.

    Parameters
    ----------
    title : str
        Its title in the reports.
    *functions : str
        The functions, classes or variables of solution.py that students write for it.
    forbid : list of str, or dict
        Library functions, classes or whole modules, by their full names. If the problem's code
        calls one, the problem earns 0. A dictionary gives each the share that it costs.
    keeps_arguments : bool
        Adds a check that the calls of its public checks change no argument.

    Examples
    --------
    >>> qr = problem("QR", "qr", forbid=["numpy.linalg.qr"], keeps_arguments=True)
    """
    declared = current()
    own, bans = declared.lab, declared_bans(forbid)
    if not declared.is_public:
        raise UsageError("Declare each problem in public.py, and import it: from public import ...")
    if not functions or not all(isinstance(name, str) for name in functions):
        raise UsageError('Name its function in quotes, as in problem("Bisection", "bisect").')
    assignments = [node for node in top_level(own) if isinstance(node, ast.Assign | ast.AnnAssign)]
    variables = tuple(name for name in functions if name not in headings(own))
    for name in functions:
        if name in own.functions:
            raise UsageError(f"{name} is in an earlier problem already.")
        if name in variables and not any(name in bound(node) for node in assignments):
            raise UsageError(f"solution.py has no `def {name}`, and no such class or variable.")
    for name in () if declared.is_published else bans:
        require_watchable(name)
    number = len(own.problems) + 1
    new = Problem(number, title, functions, "", tuple(bans.items()), keeps_arguments)
    declared.lab = replace(own, problems=(*own.problems, new), variables=own.variables + variables)
    if keeps_arguments:
        declared.last.append(functools.partial(_add_keeping, new, authors_line(own)))
    return Checks(new)


def _add_keeping(problem: Problem, where: str) -> None:
    if not (calls := current().calls.get(problem.number)):
        raise UsageError(f"{where}: `keeps_arguments` needs a public check such as `agrees`.")
    current().add(problem.worth(1, keeps_its_arguments, calls))


@dataclass(frozen=True)
class Base:
    """The lab that is being extended."""

    _lab: Lab

    def problem(self, number: int) -> Checks:
        """Returns what checks are added to, for one of that lab's own problems.

        Parameters
        ----------
        number : int
            As in its handout.
        """
        for each in self._lab.problems:
            if each.number == number:
                return Checks(each)
        raise UsageError(f"{self._lab.name} has no Problem {number}.")


def lab(*, extends: str = "", helpers: Sequence[str] = (), solver_rules: bool = False) -> Base:
    """Says more about the whole lab. Call it in public.py, before the first problem.

    Parameters
    ----------
    extends : str
        One of our labs, such as "lab12", whose problems come first.
    helpers : list of str
        The other files that public.py needs. Students get them too.
    solver_rules : bool
        Adds Lab 12's rules for every solver to the handout.

    Examples
    --------
    >>> lab(helpers=["functions.py"])
    """
    declared = current()
    own, helpers = declared.lab, (helpers,) if isinstance(helpers, str) else tuple(helpers)
    if not declared.is_public or (extends and own.problems):
        raise UsageError("Call lab(...) in public.py, before the first problem.")
    folder = own.layout.folder
    for name in helpers:
        path = (folder / name).resolve()
        if not path.is_file() or not path.is_relative_to(folder):
            raise UsageError(f"The helper {name} is no file in {folder}.")
        if path.name.lower() in PRIVATE:
            raise UsageError(f"{name} cannot be a helper, since students get every helper.")
    if extends:
        if extends not in lab_names():
            raise UsageError(f"A lab can extend one of: {', '.join(lab_names())}.")
        base = load_lab(extends)
        layouts = (*base.layouts, *own.layouts)
        own = replace(base, name=own.name, title=own.title or base.title, layouts=layouts)
        own = replace(own, hidden_files=declared.lab.hidden_files)
    rules = SOLVER_RULES if solver_rules else own.rules
    declared.lab = replace(own, helpers=(*own.helpers, *helpers), rules=rules)
    return Base(declared.lab)
