"""The part of marking that runs in the student's kernel."""

import dataclasses
from typing import Any

from IPython.display import display
from IPython.utils.capture import capture_output

import edgelab

MARK_TYPE = "application/vnd.edgelab.mark+json"


def send_mark(exercise_id: str, answer: Any) -> None:
    """Mark an answer, and send the mark to nbgrader's process as an output of the cell."""
    with capture_output():  # whatever the answer draws could crowd the mark out
        mark = edgelab.course.mark(exercise_id, answer)
    display({MARK_TYPE: dataclasses.asdict(mark)}, raw=True)
