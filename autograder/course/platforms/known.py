"""The platforms, in the order in which a file is tried on them."""

from autograder.course.platforms import blackboard, brightspace, canvas, gradescope, moodle
from autograder.course.platforms.submissions import CANVAS_DOWNLOADS, Platform

DOWNLOADS = (gradescope, moodle, brightspace, blackboard, canvas)
GRADEBOOKS = (canvas, brightspace, blackboard, moodle)
GRADEBOOKS_IN_WORDS = (
    "a Canvas, Blackboard or Brightspace gradebook export, or a Moodle grading worksheet"
)
#: Those that take all the feedback back in one zip, at the paths that `find_submissions` has noted.
WITH_BULK_UPLOAD = (*CANVAS_DOWNLOADS, Platform.MOODLE, Platform.BRIGHTSPACE)
