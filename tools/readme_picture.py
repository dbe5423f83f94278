"""Draw docs/canny.png. Usage: python -m tools.readme_picture"""

from pathlib import Path

import edgelab as el
from edgelab.view.plate import palette_png

if __name__ == "__main__":
    photograph = el.sample("camera")[55:275, 135:355]
    stages = el.canny_stages(photograph, sigma=1.5)
    panels = {
        "Photograph": photograph,
        "Gradient magnitude": el.view.Picture(255 * stages.magnitude / stages.magnitude.max()),
        "Canny's edges, as chains": el.view.color_chains(stages.chains, photograph.shape),
    }
    target = Path(__file__).resolve().parent.parent / "docs" / "canny.png"
    target.write_bytes(palette_png(el.view.compose(panels).pixels()))
