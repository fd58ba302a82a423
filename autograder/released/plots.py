from autograder.checks.plotting import check_labels, require_figure, where_labels_belong
from autograder.labs.common.legends import *
