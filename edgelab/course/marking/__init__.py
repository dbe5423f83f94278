"""What edgelab adds to nbgrader. A course's ``nbgrader_config.py`` turns it on with `configure`.

The way of one hand-in: `collecting` finds its file, `salvaging` reads it, `restoring` mends its
cells, and `running` marks them in a `kernel` with limits. `results` reads the marks back, for the
student's `feedback` and the class's `report`.
"""

import warnings

from traitlets.config import Config

__all__ = ["configure"]


def configure(config: Config, *, partial_credit: bool = False) -> None:
    """Make nbgrader's commands mark, explain and export as ``docs/marking.md`` describes.

    Parameters
    ----------
    config : traitlets.config.Config
        The ``c`` of ``nbgrader_config.py``. Settings that follow the call override its own.
    partial_credit : bool
        Whether an answer that is right on some inputs earns a part of its points.

    Examples
    --------
    >>> from edgelab.course.marking import configure
    >>> c = Config()
    >>> configure(c, partial_credit=True)
    >>> c.MarkCells.partial_credit
    True
    """
    from nbgrader.converters import Autograde, GenerateAssignment
    from nbgrader.preprocessors import Execute

    # nbgrader adds each new submission to its database a moment later than SQLAlchemy expects.
    warnings.filterwarnings("ignore", r"Object of type <\w+> not in session", module="nbgrader")

    config.GenerateAssignment.preprocessors = [
        "edgelab.course.own.PackExercises",
        *GenerateAssignment.preprocessors.default(),
    ]
    config.Autograde.exporter_class = f"{__name__}.collecting.HandInExporter"
    config.Autograde.autograde_preprocessors = [
        f"{__name__}.running.MarkCells" if step is Execute else step
        for step in Autograde.autograde_preprocessors.default()
    ]
    config.MarkCells.partial_credit = partial_credit
    config.GenerateFeedback.exporter_class = f"{__name__}.feedback.FeedbackExporter"
    config.ExportApp.plugin_class = f"{__name__}.spreadsheets.SafeCsvExport"
