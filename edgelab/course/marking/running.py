"""Run a hand-in and mark its tests, so that a cell which is stopped costs only what needs it."""

import contextlib
import dataclasses
from pathlib import Path
from typing import Any

from nbformat import NotebookNode, v4
from nbgrader.preprocessors import Execute
from traitlets import Bool, Float

from edgelab.course.marking import trimming
from edgelab.course.marking.inside import MARK_TYPE
from edgelab.course.marking.kernel import Kernel, Stopped
from edgelab.course.marking.master import has_points, is_test
from edgelab.course.personal import mark_cell

_GIGABYTE = 2**30


class Session:
    """Runs one cell after another. When one is stopped, a new kernel repeats those before it."""

    def __init__(self, kernel_name: str, folder: str, memory: int) -> None:
        self.kernel_name, self.folder, self.memory = kernel_name, folder, memory
        self.kernel: Kernel | None = None
        self.history: list[tuple[str, float]] = []

    def run(self, code: str, seconds: float, *, is_test: bool) -> list[NotebookNode]:
        """Return the outputs of `code`, or raise `Stopped`."""
        # A test has room of its own, however much the student's cells have kept.
        memory = self.memory + _GIGABYTE * is_test
        return self._attempt(self._caught_up(), code, seconds, memory)

    def remember(self, code: str, seconds: float) -> None:
        """Have any later kernel run `code` first."""
        self.history.append((code, seconds))

    def close(self) -> None:
        """End the kernel, if there is one."""
        if self.kernel:
            self.kernel.kill()
        self.kernel = None

    def _caught_up(self) -> Kernel:
        while self.kernel is None:
            self.kernel = kernel = Kernel(
                self.kernel_name, self.folder, self.memory + 2 * _GIGABYTE
            )
            for step in self.history:
                try:
                    self._attempt(kernel, *step, self.memory)
                except Stopped:
                    self.history.remove(step)
                    break
        return self.kernel

    def _attempt(
        self, kernel: Kernel, code: str, seconds: float, memory: int
    ) -> list[NotebookNode]:
        try:
            return kernel.run(code, seconds, memory)
        except Stopped:
            self.close()
            raise


class MarkCells(Execute):
    """Stands in for nbgrader's ``Execute``, and keeps to ``c.Execute.timeout``.

    It leaves each mark in the metadata of its cell, under ``edgelab``.
    """

    partial_credit = Bool(False, help="Whether a wrong answer can earn points").tag(config=True)
    cell_seconds = Float(60, help="The time for a cell that is no test").tag(config=True)
    gigabytes = Float(2, help="The memory for a student's cells").tag(config=True)

    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        """Run the code down to the last cell that has points."""
        converter = self.parent.parent
        self.course, self.student = Path(converter.coursedir.root), resources["nbgrader"]["student"]
        self.seconds = self.timeout if self.timeout and self.timeout > 0 else float("inf")
        kernel_name = self.kernel_name or nb.metadata.get("kernelspec", {}).get("name", "python3")
        session = Session(
            kernel_name, resources["metadata"]["path"], int(self.gigabytes * _GIGABYTE)
        )
        code = [cell for cell in nb.cells if cell.cell_type == "code"]
        while code and not has_points(code[-1]):
            code.pop()
        with contextlib.closing(session):
            for count, cell in enumerate(code, 1):
                cell.execution_count = count
                (self._run_test if is_test(cell) else self._run_cell)(cell, session)
        return nb, resources

    def _run_cell(self, cell: NotebookNode, session: Session) -> None:
        # Pictures are drawn only where a person marks them.
        code = cell.source if has_points(cell) else trimming.without_display(cell.source)
        seconds = min(self.cell_seconds, self.seconds)
        if not code.strip():
            return
        try:
            cell.outputs = session.run(code, seconds, is_test=False)
        except Stopped as stop:
            self.log.warning("%s: A cell %s.", self.student, stop)
            cell.outputs = [_error("Stopped", f"This cell {stop}.")]
            code = trimming.up_to_last_definition(code)
        session.remember(code, seconds)

    def _run_test(self, cell: NotebookNode, session: Session) -> None:
        marking = trimming.marking_once(cell.source)
        try:
            cell.outputs = session.run(marking or cell.source, self.seconds, is_test=True)
        except Stopped as stop:
            self.log.warning("%s: An answer %s.", self.student, stop)
            cell.outputs = [_error("Stopped", f"Your answer {stop}.")]
            return
        if not marking:
            session.remember(cell.source, self.seconds)
        sent = [out.data[MARK_TYPE] for out in cell.outputs if MARK_TYPE in out.get("data", {})]
        if personal := mark_cell(cell, self.course, self.student):
            self._award(cell, dataclasses.asdict(personal))
        elif any(output.output_type == "error" for output in cell.outputs):
            cell.outputs = [output for output in cell.outputs if output.output_type == "error"]
        elif sent:
            self._award(cell, sent[-1])
        elif marking:  # to nbgrader, silence would mean full points
            cell.outputs = [_error("Stopped", "The check gave no result.")]

    def _award(self, cell: NotebookNode, mark: dict[str, Any]) -> None:
        """Write the outputs from which nbgrader reads the points, and a marker the reasons."""
        is_correct = mark["status"] == "correct"
        share = min(max(mark["share"], 0), 1) if self.partial_credit else float(is_correct)
        worth = cell.metadata.nbgrader.points
        points = worth if is_correct else min(round(share * worth, 2), worth)
        credit = mark["credit"] if self.partial_credit and mark["status"] == "wrong" else ""
        cell.metadata["edgelab"] = {"mark": {**mark, "credit": credit}}
        heading = f"Exercise {mark['exercise']}: {mark['status']}."
        text = "\n".join(filter(None, [heading, mark["message"], credit, mark["evidence"]]))
        cell.outputs = [
            v4.new_output("stream", text=text),
            v4.new_output(
                "execute_result", {"text/plain": str(points)}, execution_count=cell.execution_count
            ),
        ]


def _error(name: str, text: str) -> NotebookNode:
    return v4.new_output("error", ename=name, evalue=text, traceback=[text])
