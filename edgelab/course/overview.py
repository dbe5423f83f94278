"""How far a student has come, as text and as a table for a notebook."""

import html
import os
from dataclasses import dataclass
from pathlib import Path

from edgelab.images.resources import bundled, workspace_around
from edgelab.labs.checking import exercise_ids, exercises, find
from edgelab.labs.record import own_solved_in, solved_in

_TILE = "display:inline-block;min-width:4.2em;margin:1px;text-align:center;border-radius:4px;"
_LOOKS = {
    "solved": "border:2px solid #007a59;background:#007a59;color:#fff",
    "next": "border:2px solid #D55E00;font-weight:bold",
    "open": "border:2px solid #8884",
}
_SIGNS = {"solved": "✓ ", "next": "→ ", "open": ""}
_OWN = "Added to the course"


@dataclass(frozen=True, repr=False)
class Progress:
    """The solved exercises of a workspace. `progress` returns it, and a notebook draws it.

    Attributes
    ----------
    solved : tuple of str
        Their ids, in the order of the course, and then those that an instructor has added.
    next : str or None
        The first open exercise in or after the lab with the latest success, or else the first of
        all. None if all are solved.

    Examples
    --------
    >>> print(el.course.Progress(solved=("0.1",), next="0.2"))
    00_start               1 of 6   [x] 0.1   [>] 0.2   [ ] 0.3 ...
    """

    solved: tuple[str, ...]
    next: str | None

    def __repr__(self) -> str:
        marks, lines = {"solved": "[x]", "next": "[>]", "open": "[ ]"}, []
        for lab, ids in (_labs() | self._own()).items():
            boxes = " ".join(f"{marks[self._state(each)]} {each:5}" for each in ids)
            count = f"{len(set(ids) & set(self.solved))} of {len(ids)}"
            lines.append(f"{lab:22} {count}   {boxes}".rstrip())
        where = f", in labs/{self._next_lab()}.ipynb" if self.next else ""
        return "\n".join([*lines, f"{self._summary()}{where}."])

    def _repr_html_(self) -> str:
        rows = "".join(
            f'<tr><td style="text-align:left">{_heading(lab)}</td>'
            f'<td style="text-align:left">{"".join(map(self._tile, ids))}</td></tr>'
            for lab, ids in (_labs() | self._own()).items()
        )
        where = f", in {_link(self._next_lab(), 'its lab')}" if self.next else ""
        return f"<p><b>{html.escape(self._summary())}{where}.</b></p><table>{rows}</table>"

    def _own(self) -> dict[str, list[str]]:
        """An instructor's exercises: those solved here, and those registered in this kernel."""
        ids = sorted({*self.solved, *exercise_ids()} - set(exercises()))
        return {_OWN: ids} if ids else {}

    def _state(self, exercise_id: str) -> str:
        if exercise_id in self.solved:
            return "solved"
        return "next" if exercise_id == self.next else "open"

    def _tile(self, exercise_id: str) -> str:
        state = self._state(exercise_id)
        name = find(exercise_id).title if exercise_id in exercise_ids() else exercise_id
        title, text = html.escape(f"{name}: {state}"), html.escape(f"{_SIGNS[state]}{exercise_id}")
        return f'<span title="{title}" style="{_TILE}{_LOOKS[state]}">{text}</span>'

    def _summary(self) -> str:
        count = f"{len(set(self.solved) & set(exercises()))} of {len(exercises())} exercises solved"
        if self.next is None:
            return f"{count}. That is all of them"
        return f'{count}. Next: {self.next}, "{exercises()[self.next].title}"'

    def _next_lab(self) -> str:
        return next(lab for lab, ids in _labs().items() if self.next in ids)


def progress(folder: str | os.PathLike[str] | None = None) -> Progress:
    """Tell which exercises are solved, and which comes next.

    Parameters
    ----------
    folder : path, optional
        A workspace; by default the one that you are in. Outside a workspace nothing is recorded.

    Returns
    -------
    Progress

    Raises
    ------
    ValueError
        If `folder` is given, and is no workspace.

    Examples
    --------
    >>> el.course.progress()  # doctest: +SKIP
    """
    workspace = workspace_around(Path(folder or ".").expanduser().absolute())
    if folder is not None and not (workspace and Path(folder).expanduser().is_dir()):
        raise ValueError(f"'{folder}' is no workspace. `edgelab lab` makes one.")
    ids = list(exercises())
    in_time = [each for each in (solved_in(workspace) if workspace else []) if each in ids]
    start = ids.index(f"{in_time[-1].partition('.')[0]}.1") if in_time else 0
    still_open = [each for each in ids[start:] + ids[:start] if each not in in_time]
    own = [each for each in (own_solved_in(workspace) if workspace else []) if each not in ids]
    solved = (*(each for each in ids if each in in_time), *own)
    return Progress(solved, next(iter(still_open), None))


def _labs() -> dict[str, list[str]]:
    names = sorted(path.stem for path in bundled("notebooks").glob("labs/*.ipynb"))
    return {
        name: [each for each in exercises() if each.startswith(f"{int(name[:2])}.")]
        for name in names
    }


def _heading(lab: str) -> str:
    if lab == _OWN:
        return lab
    title = f"{int(lab[:2])} · {lab[3:].replace('_', ' ')}"
    return f"Lab {_link(lab, title)}"


def _link(lab: str, text: str) -> str:
    return f'<a href="labs/{lab}.ipynb">{text}</a>'
