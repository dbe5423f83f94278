"""``edgelab report``: one page on how the class did, and the same as two spreadsheets."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import nbformat
from nbgrader.api import Assignment, Gradebook, Student
from nbgrader.coursedir import CourseDirectory
from traitlets.config import PyFileConfigLoader

from edgelab.course.marking.master import read_master
from edgelab.course.marking.pages import render
from edgelab.course.marking.results import STATUSES, Result, blank_results, read_notes, read_results
from edgelab.course.marking.spreadsheets import as_csv
from edgelab.course.output_folder import OutputFolder

_COMMONEST = 3  # causes in the spreadsheet


@dataclass
class _Row:
    """One student's hand-in."""

    id: str
    name: str
    total: float
    penalty: float
    results: list[Result] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass
class _Summary:
    """One exercise, over the whole class."""

    label: str
    title: str
    worth: float
    mean: float
    counts: dict[str, int]
    causes: list[tuple[str, int]]


def write_reports(folder: Path, name: str | None = None) -> list[str]:
    """Report on the assignment `name`, or on each that was graded. Say where each file went."""
    course = _course_in(folder)
    with Gradebook(course.db_url, course.course_id) as gradebook:
        graded = {each.name: each for each in gradebook.assignments if each.submissions}
        if not graded or (name is not None and name not in graded):
            others = f" Graded so far: {', '.join(graded)}." if graded else ""
            wanted = f"No hand-in of '{name}'" if name else "Nothing"
            raise ValueError(f"{wanted} has been graded. Run nbgrader autograde first.{others}")
        chosen = [graded[name]] if name else list(graded.values())
        return [path for each in chosen for path in _write(course, each, gradebook.students)]


def _course_in(folder: Path) -> CourseDirectory:
    if not (folder / "nbgrader_config.py").is_file():
        raise ValueError(f"'{folder}' is no course: it has no nbgrader_config.py.")
    config = PyFileConfigLoader("nbgrader_config.py", str(folder)).load_config()
    config.CourseDirectory.setdefault("root", str(folder))
    return CourseDirectory(config=config)


def _write(course: CourseDirectory, assignment: Assignment, students: list[Student]) -> list[str]:
    rows = _read_rows(course, assignment)
    exercises = [_summary(list(each)) for each in zip(*(row.results for row in rows), strict=True)]
    absent = sorted({student.id for student in students} - {row.id for row in rows})
    folder, name = OutputFolder(Path(course.root, "reports")), assignment.name
    page = render(
        "report.html",
        title=name,
        worth=assignment.max_score,
        statuses=STATUSES,
        exercises=exercises,
        rows=rows,
        absent=absent,
    )
    files = {
        f"{name}.html": page.encode(errors="replace"),
        f"{name}_exercises.csv": as_csv(_by_exercise(exercises)),
        f"{name}_students.csv": as_csv(_by_student(rows, exercises)),
    }
    return [str(folder.path / folder.write(*file)) for file in files.items()]


def _read_rows(course: CourseDirectory, assignment: Assignment) -> list[_Row]:
    masters = {record.name: read_master(course, record) for record in assignment.notebooks}
    rows = []
    for submission in sorted(assignment.submissions, key=lambda each: each.student_id):
        student, penalty = submission.student, submission.late_submission_penalty
        name = " ".join(filter(None, [student.first_name, student.last_name]))
        row = _Row(student.id, name, max(0, submission.score - penalty), penalty)
        folder = course.format_path(course.autograded_directory, student.id, assignment.name)
        records = {record.name: record for record in submission.notebooks}
        for notebook, master in masters.items():
            try:
                graded = nbformat.read(Path(folder, f"{notebook}.ipynb"), 4)
            except (OSError, ValueError):
                graded = nbformat.v4.new_notebook()
                row.notes.append(f"`{notebook}.ipynb` is not in autograded/. Grade it again.")
            record = records.get(notebook)
            blank = blank_results(master).values()
            row.results += read_results(master, graded, record) if record else blank
            row.notes += read_notes(graded)
        row.notes += [f"{each.label}: {text}" for each in row.results for text in _mishaps(each)]
        rows.append(row)
    return rows


def _mishaps(result: Result) -> list[str]:
    return [work.trouble for work in result.work if work.trouble] + [result.stop] * bool(
        result.stop
    )


def _summary(results: list[Result]) -> _Summary:
    counts = Counter(result.status for result in results)
    failed = [result for result in results if result.status in ("wrong", "partly solved")]
    causes = Counter(result.cause for result in failed if result.cause)
    return _Summary(
        results[0].label,
        Counter(result.title for result in results).most_common(1)[0][0],
        results[0].worth,
        sum(result.points for result in results) / len(results),
        {status: counts[status] for status in STATUSES},
        causes.most_common(),
    )


def _by_exercise(exercises: list[_Summary]) -> list[list[object]]:
    ranks = range(1, _COMMONEST + 1)
    columns = [column for n in ranks for column in (f"diagnosis {n}", f"count {n}")]
    table: list[list[object]] = [["exercise", "title", "points", "mean", *STATUSES, *columns]]
    for each in exercises:
        causes = [*each.causes, *[("", "")] * _COMMONEST][:_COMMONEST]
        facts = [each.label, each.title, each.worth, round(each.mean, 2), *each.counts.values()]
        table.append([*facts, *(part for cause in causes for part in cause)])
    return table


def _by_student(rows: list[_Row], exercises: list[_Summary]) -> list[list[object]]:
    labels = [each.label for each in exercises]
    table: list[list[object]] = [["student", "name", *labels, "late penalty", "total", "notes"]]
    for row in rows:
        points = [None if each.status == "to be marked" else each.points for each in row.results]
        total = round(row.total, 2)
        table.append([row.id, row.name, *points, row.penalty, total, " ".join(row.notes)])
    return table
