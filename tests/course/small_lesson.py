"""A lesson that runs in a moment, for the tests of the slides."""

import base64
import io

import nbformat
from PIL import Image

SETUP = """import numpy as np
import edgelab as el
ramp = np.tile(np.arange(40.0), (30, 1))"""
PROSE = """## Slopes

A slope is a difference. It is *signed*, e.g. negative downhill! Noise spoils it.

$$g = \\frac{f_1 - f_0}{2}$$

- First, smooth. Then wait.
- Second, subtract.
- Third, look.

| Mask | Gain |
|---|---|
| box | 3 |
| tent | 4 |"""
ANSWER = """<details><summary>What happens</summary>

It doubles. Nothing else changes.

</details>"""
QUESTION = """**1.** Which way is uphill?

<details><summary>A. Left</summary>

**No.** It is darker there.

</details>
<details><summary>B. Right</summary>

**Yes.** It is brighter there.

</details>"""


def small_lesson():
    """Return the notebook. With its title, its deck has six slides."""

    def markdown(source, *slides):
        return nbformat.v4.new_markdown_cell(source, metadata={"slides": list(slides)})

    def pictured(source, text, *slides):
        picture = io.BytesIO()
        Image.new("L", (40, 30)).save(picture, "PNG")
        data = {"text/plain": text, "image/png": base64.b64encode(picture.getvalue()).decode()}
        outputs = [nbformat.v4.new_output("display_data", data)]
        return nbformat.v4.new_code_cell(source, outputs=outputs, metadata={"slides": list(slides)})

    cells = [
        markdown("# 99 · Ramps\n\nA ramp rises."),
        markdown(PROSE, {"title": "Subtract", "formula": "f_1", "notes": "Speak up."}),
        pictured(
            f"{SETUP}\nel.show({{'Ramp': ramp, 'Turned': ramp.T}})",
            "Ramp; Turned",
            {"title": "A ramp of 40 pixels", "panels": ["Turned"]},
        ),
        markdown("Here is a knob. **Predict:** what will a gain of 2 do?"),
        pictured(
            "el.explore(lambda gain=1: {'Ramp': gain * ramp, 'Top': f'{39 * gain}'}, gain=(1, 3))",
            "Explorer at gain = 1\nRamp",
            {"title": "A gain", "ask": "**Predict"},
            {"title": "Try it", "line": "Raise the gain.", "answer": "It doubles"},
        ),
        markdown(ANSWER),
        markdown(QUESTION),
    ]
    return nbformat.v4.new_notebook(cells=cells)
