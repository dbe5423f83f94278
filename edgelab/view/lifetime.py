"""Close the explorers that a cell made or showed, when it runs again.

ipywidgets keeps every widget for as long as the kernel lives, and each explorer holds pictures.
"""

import functools
import gc
from typing import Any

import ipywidgets as widgets
from IPython.core.getipython import get_ipython


def belongs_to_this_cell(widget: widgets.Widget) -> None:
    """Keep `widget` open at least until the cell that is running has run once more."""
    if (shell := get_ipython()) is not None:
        _cells_of(shell).in_this_run.append(widget)


class _Cells:
    def __init__(self, shell: Any) -> None:
        self.in_this_run: list[widgets.Widget] = []
        self._by_cell: dict[str, list[widgets.Widget]] = {}
        self._shell = shell
        # What a button made between two runs belongs to no cell.
        shell.events.register("pre_run_cell", lambda _: self.in_this_run.clear())
        shell.events.register("post_run_cell", self._after_run)

    def _after_run(self, result: Any) -> None:
        if result is None:
            return
        cell = result.info.cell_id or result.info.raw_cell  # not every program sends an id
        earlier = self._by_cell.pop(cell, [])
        if self.in_this_run:
            self._by_cell[cell], self.in_this_run = self.in_this_run, []
        homeless = set(earlier).difference(*self._by_cell.values())
        if homeless:
            self._close(homeless)
            del earlier, homeless
            gc.collect()  # widgets form cycles, and Python does not know how large these are

    def _close(self, homeless: set[widgets.Widget]) -> None:
        names = self._shell.user_ns
        for widget in homeless:
            widget.close()
            # IPython also keeps the result of every run, as Out[7] and _7.
            for number in [n for n, result in names.get("_oh", {}).items() if result is widget]:
                del names["_oh"][number]
                names.pop(f"_{number}", None)
                self._shell.user_ns_hidden.pop(f"_{number}", None)


_cells_of = functools.cache(_Cells)
