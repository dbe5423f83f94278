"""Write each student's copy of the personal problems."""

import base64
import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from edgelab.course.personal.chance import (
    COPIES,
    SECRET,
    Chance,
    make_secret,
    plain_id,
    read_secret,
)
from edgelab.course.personal.problems import PROBLEMS

ASSIGNMENT = "personal"
_NOTEBOOK = f"{ASSIGNMENT}.ipynb"
_PICTURES, _OWNER = "personal-pictures", "personal-owner"  # the tags of the cells to fill in
# A hand-in is known by its folder. These names fail on some system, or are patterns to nbgrader.
_NO_FOLDER_NAME = re.compile(
    r'[\x00-\x1f\x7f<>:"/\\|?*\[\]]|^\.|\.$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE
)
_LONGEST_ID = 200  # bytes
_OPENING = """\
# Your own problems

Nobody else has these pictures, so nobody else has your answers. Use anything in edgelab.

In each problem, replace the line `raise NotImplementedError()` with code that sets the answer, or \
with the numbers themselves. The cell below it shows what will be marked. It cannot tell you \
whether that is right: as in any real measurement, you must find a way to test it yourself."""


def write_copies(course: Path, list_of_ids: Path) -> str:
    """Write ``personal/ID/personal.ipynb`` for each id in a file, and say what was done."""
    config = course / "nbgrader_config.py"
    if not config.is_file():
        raise ValueError(f"'{course}' is no course. `edgelab course` makes one.")
    if b"configure(" not in config.read_bytes():
        raise ValueError(
            f"{config} lacks edgelab's marking, which personal problems need. "
            "Run `edgelab course` on the folder, and follow what it says."
        )
    students = read_ids(list_of_ids)
    # A new secret would not fit the copies that have gone out.
    if not (course / SECRET).exists() and not any(course.glob(f"{COPIES}/*/{_NOTEBOOK}")):
        make_secret(course)
    secret, template = read_secret(course), _released(course)
    for student in students:
        folder = course / COPIES / student
        folder.mkdir(parents=True, exist_ok=True)
        nbformat.write(_filled_in(template, secret, student), folder / _NOTEBOOK)
    return (
        f"Wrote {course / COPIES / 'ID' / _NOTEBOOK} for {len(students)} "
        f"student{'s' * (len(students) != 1)}. Give each their own.\n"
        f"Put each hand-in at submitted/ID/{ASSIGNMENT}/{_NOTEBOOK}, "
        f"and run: nbgrader autograde {ASSIGNMENT}\n"
        f"Keep {SECRET} to yourself, and keep a backup: marking needs it."
    )


def read_ids(path: Path) -> list[str]:
    """Read one id a line. A ``#`` begins a comment, as in the hub's list of students."""
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
    except UnicodeDecodeError:
        raise ValueError(
            f"'{path}' is not UTF-8 text. Save it as that, with one id a line."
        ) from None
    ids = list(dict.fromkeys(filter(None, (line.partition("#")[0].strip() for line in lines))))
    if not ids:
        raise ValueError(f"'{path}' holds no ids. Write one a line.")
    if unfit := [i for i in ids if _NO_FOLDER_NAME.search(i) or len(i.encode()) > _LONGEST_ID]:
        raise ValueError(
            f"Each id must be able to name a folder, and these cannot: {_listed(unfit)}."
        )
    plain = [plain_id(each) for each in ids]
    if twins := [each for each in ids if plain.count(plain_id(each)) > 1]:
        raise ValueError(f"These ids would share a folder on some systems: {_listed(twins)}.")
    return ids


def _listed(ids: Iterable[str]) -> str:
    return ", ".join(f"{each!r:.60}" for each in ids)


def _released(course: Path) -> str:
    """Let nbgrader make the assignment, from the instructor's version if there is one."""
    source = course / "source" / ASSIGNMENT / _NOTEBOOK
    if not source.exists():
        source.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(_assignment(), source)
    command = [sys.executable, "-m", "nbgrader", "generate_assignment", ASSIGNMENT, "--force"]
    done = subprocess.run(command, cwd=course, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise ValueError(f"nbgrader (in the 'teach' extra) failed:\n{done.stderr.strip()}")
    text = (course / "release" / ASSIGNMENT / _NOTEBOOK).read_text(encoding="utf-8")
    if _PICTURES not in text:
        raise ValueError(f"{source} has lost its cell with the tag '{_PICTURES}'.")
    return text


def _assignment() -> nbformat.NotebookNode:
    imports = (
        "import numpy as np\n\nimport edgelab as el\nfrom edgelab.course.personal import hand_in"
    )
    blank = 'raise RuntimeError("This copy has no pictures. Ask your instructor for your own.")'
    cells = [
        new_markdown_cell(_OPENING),
        new_markdown_cell("This copy is nobody's.", metadata={"tags": [_OWNER]}),
        new_code_cell(imports, metadata=_role("imports")),
        new_code_cell(blank, metadata={"tags": [_PICTURES], "jupyter": {"source_hidden": True}}),
    ]
    for number, (name, problem) in enumerate(PROBLEMS.items(), 1):
        stub = f"# Set {problem.answer}.\n### BEGIN SOLUTION\n### END SOLUTION"
        answer = f"({problem.answer})" if problem.numbers else problem.answer
        cells += [
            new_markdown_cell(f"## {number}. {problem.title}\n\n{problem.task}"),
            new_code_cell(problem.look),
            new_code_cell(stub, metadata=_role(f"answer-{number}", solution=True, locked=False)),
            new_code_cell(
                f'hand_in("{name}", {answer})',
                metadata=_role(f"personal-{number}", grade=True, points=problem.points),
            ),
        ]
    for number, cell in enumerate(cells):
        cell.id = f"personal-cell-{number}"
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def _role(name: str, **special: Any) -> dict[str, Any]:
    usual = {"schema_version": 3, "grade": False, "solution": False, "locked": True, "task": False}
    return {"nbgrader": {**usual, "grade_id": name, **special}}


def _filled_in(template: str, secret: bytes, student: str) -> nbformat.NotebookNode:
    notebook = nbformat.reads(template, 4)
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if _OWNER in tags:  # as entities, signs mean nothing to Markdown or to MathJax
            name = "".join(c if c.isalnum() or c in " -" else f"&#{ord(c)};" for c in student)
            cell.source = f"This copy was made for <code>{name}</code>. Hand it in under that id."
        if _PICTURES in tags:
            cell.source, cell.metadata.editable = _pictures_as_code(secret, student), False
    return notebook


def _pictures_as_code(secret: bytes, student: str) -> str:
    lines = ["# Run this cell. It holds your pictures.", "from base64 import b64decode"]
    for problem_id, problem in PROBLEMS.items():
        for name, picture in problem.draw(Chance(secret, student, problem_id)).pictures.items():
            values = f'b64decode("{base64.b64encode(picture.tobytes()).decode()}")'
            array = f'np.frombuffer({values}, "{picture.dtype.str}").reshape{picture.shape}'
            lines.append(f"{name} = {array}.astype(float)")
    return "\n".join(lines)
