"""The solutions as the labs print them. They are plain code, in which slips can be made."""

import functools
import json
import linecache
import re
from typing import Any

from edgelab.images.resources import bundled
from edgelab.labs.exercise import Answer


def model_answer(exercise_id: str) -> Answer | None:
    """Return the solved lab's function for an exercise, if there is one."""
    return _answers_of(exercise_id.partition(".")[0].zfill(2)).get(exercise_id)


@functools.cache
def _answers_of(chapter: str) -> dict[str, Answer]:
    labs = [lab for lab in bundled("notebooks").glob("labs/*.ipynb") if lab.name[:2] == chapter]
    cells = [cell for lab in labs for cell in json.loads(lab.read_bytes())["cells"]]
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    text = "\n".join(cell for cell in code if cell.startswith(("import ", "def ")))
    name = f"<lab {chapter}>"
    linecache.cache[name] = (len(text), None, text.splitlines(keepends=True), name)
    namespace: dict[str, Any] = {}
    exec(compile(text, name, "exec"), namespace)
    checks = re.findall(r'^check\("(.+?)", (\w+)\)', "\n".join(code), re.MULTILINE)
    return {exercise_id: namespace[function] for exercise_id, function in checks}
