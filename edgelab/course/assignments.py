"""The labs as an nbgrader course: one assignment a chapter, with hidden tests."""

import re
from pathlib import Path

from edgelab.course.solutions import Cell, rewrite_cells
from edgelab.course.workspace import fill_workspace
from edgelab.images.resources import bundled

_NEXT_STEPS = """\
In that folder, with nbgrader installed (the 'teach' extra):
  nbgrader generate_assignment 08_canny    writes release/08_canny/08_canny.ipynb, to hand out
  nbgrader autograde 08_canny              grades submitted/STUDENT/08_canny/08_canny.ipynb
  nbgrader generate_feedback 08_canny      writes feedback/STUDENT/08_canny/08_canny.html
  nbgrader export                          writes grades.csv
  edgelab report .                         writes reports/08_canny.html, on the whole class"""
_ADD_MARKING = """\
Your nbgrader_config.py is kept, and marks as before. For named feedback, and for limits on hand-ins
that loop, crash or are damaged, add these lines after `c = get_config()`:
  from edgelab.course.marking import configure
  configure(c, partial_credit=False)"""

_CONFIG_FILE = "nbgrader_config.py"
_CONFIG = """\
\"\"\"nbgrader's settings for this course. edgelab keeps your changes.\"\"\"

from pathlib import Path

from edgelab.course.marking import configure

c = get_config()  # noqa: F821
configure(c, partial_credit={partial_credit})  # False: each exercise is all or nothing
c.CourseDirectory.course_id = "edgelab"
c.CourseDirectory.root = str(Path(__file__).resolve().parent)
c.Execute.timeout = 300  # seconds for one check; some answers loop over every pixel
c.MarkCells.cell_seconds = {seconds}  # for any other cell
"""
_PARTIAL_CREDIT = re.compile(rb"^[^#\n]*partial_credit *= *True", re.MULTILINE)

# The hidden test comes first and imports afresh, so it does not matter what `check` has become.
_HIDDEN_TEST = """\
### BEGIN HIDDEN TESTS
import edgelab.course

edgelab.course.grade{arguments}
### END HIDDEN TESTS
"""
_LINK_TO_NOTEBOOK = re.compile(r"\[([^\[\]]+)\]\([^()]+\.ipynb(?:#[^()]*)?\)")


def fill_course(folder: Path) -> str:
    """Make or update a course, and say what was done. An update never changes how it marks."""
    config = folder / _CONFIG_FILE
    if config.is_file():
        partial_credit = bool(_PARTIAL_CREDIT.search(config.read_bytes()))
    else:
        partial_credit = not (folder / "gradebook.db").exists()
    # nbgrader would hand out every notebook in source/, so new versions go elsewhere.
    report = fill_workspace(folder, assignment_files(partial_credit), updates="updates")
    if config.is_file() and b"edgelab.course.marking" in config.read_bytes():
        marking = f"Partial credit is {'on' if partial_credit else 'off'}: see {_CONFIG_FILE}."
    else:
        marking = _ADD_MARKING
    return f"{report}\n{marking}\n{_NEXT_STEPS}"


def assignment_files(partial_credit: bool = False) -> dict[str, bytes]:
    """Return the content of a course, by file name."""
    labs = sorted(bundled("notebooks").glob("labs/*.ipynb"))
    files = {
        f"source/{lab.stem}/{lab.name}": rewrite_cells(lab.read_bytes(), _for_grading)
        for lab in labs
    }
    # A course from before partial credit keeps its longer limit, too.
    config = _CONFIG.format(partial_credit=partial_credit, seconds=60 if partial_credit else 300)
    return {_CONFIG_FILE: config.encode(), **files}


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
