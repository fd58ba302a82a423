"""Problem 5, the census fit: the hidden checks, in order, each with its weight."""

import numpy as np

from autograder.checks import Failure, Runner
from autograder.engine.diagnosis import locate
from autograder.labs.lab12 import CENSUS
from autograder.labs.lab12.census.models import FILENAME, MODELS
from autograder.labs.lab12.census.runs import census_fit
from autograder.labs.lab12.census.verdicts import check_curves, check_model
from autograder.labs.lab12.hidden.other_census import ignores_filename, second_fit
from autograder.labs.lab12.public.census import FITS


@CENSUS.check(1)
def reads_the_named_file(run: Runner) -> None:
    """Reads the file that it is given."""
    if ignores_filename(run):
        raise Failure(
            "That file holds other data, but prob5 still worked on the census.",
            "Load the file named by the argument.",
            "ignores filename",
        ).at(locate.first_of(locate.texts(FILENAME), locate.calls("load")))


@CENSUS.check(1)
def fits_other_data(run: Runner) -> None:
    """Finds both best fits on a second data set."""
    fit = second_fit(run)
    for model, x in fit.parameters.items():
        if np.array_equal(x, census_fit(run).parameters.get(model, [])) and not run.failed(FITS[0]):
            raise (
                Failure(
                    f"On other data it returns the same {model.name} parameters as on the census.",
                    "Compute the parameters from the file, each time that prob5 runs.",
                    "parameters do not depend on the file",
                )
                .about(fit.seen)
                .at(locate.origin_of(x))
            )
    for model in MODELS:
        check_model(run, fit, model)


@CENSUS.check(1)
def plots_other_data(run: Runner) -> None:
    """Plots the second data set and its curves."""
    check_curves(run, second_fit(run))
