"""CSV files in which text stays text."""

import csv
import io
from collections.abc import Iterable, Iterator
from pathlib import Path

from nbgrader.api import Gradebook, MissingEntry
from nbgrader.plugins import ExportPlugin

from edgelab.images.atomic import write_atomically

_COLUMNS = (
    *("assignment", "duedate", "timestamp", "student_id", "last_name", "first_name", "email"),
    *("raw_score", "late_submission_penalty", "score", "max_score"),
)


def as_csv(rows: Iterable[Iterable[object]]) -> bytes:
    """Return `rows`, with an apostrophe before any text that a spreadsheet would evaluate."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_as_text, row) for row in rows)
    return text.getvalue().encode(errors="replace")


def _as_text(value: object) -> object:
    if not isinstance(value, str):
        return value
    is_formula = value.startswith(("\t", "\r", "\n")) or value.lstrip().startswith(tuple("=+-@"))
    return f"'{value}" if is_formula else value


class SafeCsvExport(ExportPlugin):
    """``nbgrader export`` with its usual columns. Its own writer does not even quote commas."""

    def export(self, gradebook: Gradebook) -> None:
        """Write a row for each assignment and student."""
        path = Path(self.to or "grades.csv")
        self.log.info("Exporting grades to %s", path)
        write_atomically(path, as_csv([_COLUMNS, *self._rows(gradebook)]), keep_links=True)

    def _rows(self, gradebook: Gradebook) -> Iterator[list[object]]:
        names, ids = set(map(str, self.assignment)), set(map(str, self.student))
        students = [student for student in gradebook.students if student.id in ids or not ids]
        for assignment in (a for a in gradebook.assignments if a.name in names or not names):
            for student in students:
                try:
                    work = gradebook.find_submission(assignment.name, student.id)
                    time, score, penalty = work.timestamp, work.score, work.late_submission_penalty
                except MissingEntry:
                    time, score, penalty = None, 0.0, 0.0
                yield [
                    *(assignment.name, assignment.duedate, time),
                    *(student.id, student.last_name, student.first_name, student.email),
                    *(score, penalty, max(0.0, score - penalty), assignment.max_score),
                ]
