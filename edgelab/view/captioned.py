"""A matplotlib figure that shows itself in a notebook, in as few bytes as it can."""

import base64
import io
import textwrap

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from edgelab.view import style

WIDTH, DPI = 10.0, 105
_SMALL_PNG = 45_000  # bytes; up to here, lossless is worth its price
_VISIBLE_BANDS = 4  # the mean miss of a palette, in levels
_LARGEST_LOSSLESS = 200_000  # bytes
_CAPTION_LINE = 0.18  # inches


class CaptionedFigure(Figure):
    """A figure with a caption, which needs neither pyplot nor a backend to be displayed."""

    caption = ""

    def __init__(self, width: float = WIDTH, height: float = 4, layout: str = "constrained"):
        super().__init__(figsize=(width, height), dpi=DPI, layout=layout)  # type: ignore[arg-type]
        FigureCanvasAgg(self)

    def add_caption(self, caption: str) -> None:
        """Write `caption` under the panels, and make room for it."""
        self.caption = caption
        width, height = self.get_size_inches()
        lines = [
            line for part in caption.splitlines() for line in textwrap.wrap(part, int(14 * width))
        ]
        self.set_size_inches(width, height + _CAPTION_LINE * len(lines) + 0.1)
        text = self.supxlabel("\n".join(lines), x=0.01, ha="left", fontsize=style.LABEL_SIZE)
        text.set(color="#333333", parse_math=False)

    def describe(self) -> str:
        """Return the text that stands in for the picture."""
        titles = [axes.get_title().replace("\n", " ") for axes in self.axes if axes.get_title()]
        return self.caption or "; ".join(titles) or "A figure"

    def pixels(self) -> Image.Image:
        """Render the figure."""
        canvas = self.canvas if isinstance(self.canvas, FigureCanvasAgg) else FigureCanvasAgg(self)
        if self.get_constrained_layout():
            self.draw_without_rendering()  # with fixed aspect ratios, one round may clip a title
        canvas.draw()
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

    def _ipython_display_(self) -> None:
        from IPython.display import display

        pixels = self.pixels()
        mime, content = "image/png", palette_png(pixels)
        if len(content) > _SMALL_PNG:
            jpeg = encode(pixels, "JPEG", quality=80, subsampling=0, optimize=True)
            if len(jpeg) < 0.8 * len(content):
                mime, content = "image/jpeg", jpeg
        bundle = {mime: base64.b64encode(content).decode(), "text/plain": self.describe()}
        display(bundle, metadata={mime: {"alt": self.describe()}}, raw=True)


def palette_png(pixels: Image.Image) -> bytes:
    """Encode an RGB picture as a PNG of 256 colours, in which gray stays exactly gray.

    A rainbow needs more colours, and gets them if the file stays small.
    """
    rgb = np.asarray(pixels)
    is_colored = (rgb[..., 0] != rgb[..., 1]) | (rgb[..., 1] != rgb[..., 2])
    indices = (rgb[..., 0] + np.uint16(1)) // 3
    palette = np.repeat(np.arange(0, 256, 3), 3).tolist()
    if is_colored.any():
        gray_count = len(palette) // 3
        colors = Image.fromarray(rgb[is_colored][None]).quantize(256 - gray_count)
        indices[is_colored] = np.asarray(colors)[0] + gray_count
        palette += colors.getpalette() or []
    indexed = Image.fromarray(indices.astype(np.uint8))
    indexed.putpalette(palette)
    misses = np.abs(np.asarray(indexed.convert("RGB"))[is_colored] - rgb[is_colored].astype(int))
    if misses.size and misses.mean() > _VISIBLE_BANDS:
        lossless = encode(pixels, "PNG")
        if len(lossless) < _LARGEST_LOSSLESS:
            return lossless
    return encode(indexed, "PNG")


def encode(pixels: Image.Image, file_format: str, **options: object) -> bytes:
    """Return the bytes of a picture file."""
    buffer = io.BytesIO()
    pixels.save(buffer, file_format, **options)
    return buffer.getvalue()
