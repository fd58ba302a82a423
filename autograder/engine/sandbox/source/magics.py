"""Jupyter's own lines, as typed in a notebook and as exported to a script."""

import ast
import re

TIMED = re.compile(r"^([ \t]*(?:[\w, ]+= *)?)%time[ \t]+", re.MULTILINE)
PYLAB = re.compile(r"^%pylab.*", re.MULTILINE)
#: As IPython does it. NumPy comes last, so `random` is its module and not pylab's function.
PYLAB_IMPORTS = (
    "import numpy, matplotlib, numpy as np, matplotlib.pyplot as plt; "
    "from matplotlib import pylab, mlab, pyplot; from matplotlib.pylab import *; "
    "from numpy import *; figsize = getfigs = display"
)
OTHER = re.compile(r"^([ \t]*)(%%?[A-Za-z].*|![^=].*|\?.*|[\w.]+\?\??)$", re.MULTILINE)
#: Magics that run the rest of their cell, or of their line, as ordinary code.
WRAPPERS = ("time", "capture", "prun")


def without_magics(text: str) -> str:
    return OTHER.sub(r"\1pass", PYLAB.sub(PYLAB_IMPORTS, TIMED.sub(r"\1", text)))


def exported_code(statement: ast.stmt) -> str | None:
    """The code inside `get_ipython().run_cell_magic("time", "", code)`."""
    match statement:
        case ast.Expr(
            ast.Call(
                func=ast.Attribute(attr="run_cell_magic" | "run_line_magic"),
                args=[ast.Constant(magic), *_, ast.Constant(str(code))],
            )
        ):
            if magic == "pylab":
                return PYLAB_IMPORTS
            return code if magic in WRAPPERS else None
    return None
