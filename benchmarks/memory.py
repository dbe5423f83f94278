"""Peak memory of loading, showing and uploading a large picture, under a cap. For Linux.

Usage: python -m benchmarks.memory
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

import edgelab as el

CAP = 2**30  # bytes: a student's share on the hub
# Each task: its megapixels, the mode and the ending of its file, what comes first, and the call.
TASKS = {
    "`load_image` of an RGBA PNG": (64, "RGBA", "png", "", "el.load_image(path)"),
    "`load_image` of an RGBA TIFF": (64, "RGBA", "tif", "", "el.load_image(path)"),
    "`show` of a gray picture": (48, "L", "jpg", "image = el.load_image(path)", "show(image)"),
    "`show` in colour": (
        48,
        "RGB",
        "jpg",
        "image = el.load_image(path, color=True)",
        "show(image)",
    ),
    "An upload of a JPEG": (
        48,
        "RGB",
        "jpg",
        "content = open(path, 'rb').read()",
        "upload(content)",
    ),
}
_PROGRAM = """
import re, resource, sys, edgelab as el
from edgelab.view.picture_choice import PictureChoice
resource.setrlimit(resource.RLIMIT_DATA, ({cap}, {cap}))
show = lambda image: el.view.compose(image).pixels()
upload = lambda content: PictureChoice("camera").accept(dict(name="large", content=content))
held = lambda key: 1024 * int(re.search(key + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
path = sys.argv[1]
show(el.sample("camera"))
{first}
open("/proc/self/clear_refs", "w").write("5")  # forget the peak so far
before = held("VmRSS")
{call}
print(held("VmHWM") - before)
"""


def extra_bytes(task: str, megapixels: float, folder: Path) -> int:
    """Run a task in a new Python, and return by how much it grew at its largest."""
    _, mode, ending, first, call = TASKS[task]
    path, side = folder / f"large.{ending}", round(1000 * megapixels**0.5)
    photo = Image.fromarray(el.sample("coffee", color=True).astype("u1")).convert(mode)
    photo.resize((side, side), Image.Resampling.NEAREST).save(path, compress_level=1)
    command = [sys.executable, "-c", _PROGRAM.format(cap=CAP, first=first, call=call), str(path)]
    variables = {"OPENBLAS_NUM_THREADS": "1", "JUPYTER_DATA_DIR": str(folder)}
    return int(subprocess.check_output(command, cwd=folder, env=os.environ | variables))


if __name__ == "__main__":
    print("| What | Megapixels | Further memory |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for name, (size, *_) in TASKS.items():
            print(f"| {name} | {size} | {extra_bytes(name, size, Path(scratch)) / 1e6:.0f} MB |")
