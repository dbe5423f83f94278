"""The labs as an nbgrader course: one assignment a chapter, with hidden tests."""

import json
import re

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
    files = {f"source/{lab.stem}/{lab.name}": as_assignment(lab.read_bytes()) for lab in labs}
    return {"nbgrader_config.py": _CONFIG.encode(), **files}


def as_assignment(lab: bytes) -> bytes:
    """Add the hidden tests and the points to a lab, and drop the links that would lead nowhere."""
    notebook = json.loads(lab)
    for cell in notebook["cells"]:
        source, role = "".join(cell["source"]), cell["metadata"].get("nbgrader", {})
        if cell["cell_type"] == "markdown":
            source = _LINK_TO_NOTEBOOK.sub(r"\1", source)
            if role.get("grade"):
                source = source.replace(
                    "**In words.**", f"**In words** ({_worth(role['points'])})."
                )
        else:
            cell["outputs"], cell["execution_count"] = [], None
            if role.get("grade"):
                hidden = _HIDDEN_TEST.format(arguments=source.removeprefix("check"))
                source = f"{hidden}{source}  # {_worth(role['points'])}"
        cell["source"] = source.splitlines(keepends=True)
    return (json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True) + "\n").encode()


def _worth(points: int) -> str:
    return f"{points} point{'s' * (points != 1)}"
