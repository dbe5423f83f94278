"""The page that ``nbgrader generate_feedback`` writes for a student."""

from typing import Any

from nbconvert.exporters import Exporter
from nbformat import NotebookNode
from nbgrader.api import Gradebook
from traitlets import default

from edgelab.course.marking.master import read_master
from edgelab.course.marking.pages import render
from edgelab.course.marking.results import read_notes, read_results


class FeedbackExporter(Exporter):
    """Writes a section for each exercise, and nothing of the tests."""

    @default("file_extension")
    def _file_extension_default(self) -> str:
        return ".html"

    def from_notebook_node(self, nb: NotebookNode, resources: Any = None, **options: Any) -> Any:
        """Return the page for a graded notebook."""
        course, ids = self.parent.coursedir, resources["nbgrader"]  # type: ignore[union-attr]
        with Gradebook(course.db_url, course.course_id) as gradebook:
            record = gradebook.find_submission_notebook(
                ids["notebook"], ids["assignment"], ids["student"]
            )
            master = read_master(course, record.notebook)
            penalty = record.late_submission_penalty or 0
            page = render(
                "feedback.html",
                title=title_of(master) or ids["notebook"],
                student=ids["student"],
                results=read_results(master, nb, record),
                notes=read_notes(nb),
                penalty=penalty,
                points=max(0, record.score - penalty),
                worth=record.max_score,
            )
        return page, self._init_resources(resources)


def title_of(notebook: NotebookNode) -> str:
    """Return a notebook's main heading, or an empty string."""
    texts = (cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return next((text.split("\n")[0][2:] for text in texts if text.startswith("# ")), "")
