"""The labs as an nbgrader course: one assignment a chapter, with hidden tests."""

import re

from edgelab.course.solutions import Cell, rewrite_cells
from edgelab.images.resources import bundled

NEXT_STEPS = """\
In that folder, with nbgrader installed (the 'teach' extra):
  nbgrader generate_assignment 08_canny    writes release/08_canny/08_canny.ipynb, to hand out
  nbgrader autograde 08_canny              grades submitted/STUDENT/08_canny/08_canny.ipynb
  nbgrader generate_feedback 08_canny      writes feedback/STUDENT/08_canny/08_canny.html
  nbgrader export                          writes grades.csv"""

_CONFIG = """\
\"\"\"nbgrader's settings for this course. edgelab keeps your changes.\"\"\"

from pathlib import Path

c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "edgelab"
c.CourseDirectory.root = str(Path(__file__).resolve().parent)
c.Execute.timeout = 300  # seconds for one cell; some answers loop over every pixel
"""

# The hidden test comes first and imports afresh, so it does not matter what `check` has become.
_HIDDEN_TEST = """\
### BEGIN HIDDEN TESTS
import edgelab.course

edgelab.course.grade{arguments}
### END HIDDEN TESTS
"""
_LINK_TO_NOTEBOOK = re.compile(r"\[([^\[\]]+)\]\([^()]+\.ipynb(?:#[^()]*)?\)")


def assignment_files() -> dict[str, bytes]:
    """Return the content of a fresh course, by file name."""
    labs = sorted(bundled("notebooks").glob("labs/*.ipynb"))
    files = {
        f"source/{lab.stem}/{lab.name}": rewrite_cells(lab.read_bytes(), _for_grading)
        for lab in labs
    }
    return {"nbgrader_config.py": _CONFIG.encode(), **files}


def _for_grading(source: str, cell: Cell) -> str:
    """Add the hidden test and the points, and drop the links that would lead nowhere."""
    role, is_code = cell["metadata"].get("nbgrader", {}), cell["cell_type"] == "code"
    if not is_code:
        source = _LINK_TO_NOTEBOOK.sub(r"\1", source)
    if not role.get("grade"):
        return source
    worth = f"{role['points']} point{'s' * (role['points'] != 1)}"
    if is_code:
        return _HIDDEN_TEST.format(arguments=source.removeprefix("check")) + f"{source}  # {worth}"
    return source.replace("**In words.**", f"**In words** ({worth}).")
