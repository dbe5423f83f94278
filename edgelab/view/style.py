"""The colours and type sizes that every picture of the course shares."""

from matplotlib.axes import Axes

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
COLORS = {
    "blue": "#0072B2",
    "red": "#D55E00",
    "green": "#009E73",
    "purple": "#CC79A7",
    "orange": "#E69F00",
    "sky": "#56B4E9",
    "yellow": "#F0E442",
}
BLUE, RED, GREEN, PURPLE, ORANGE, SKY, YELLOW = COLORS.values()
GRAY = "#666666"
DIVERGING = "RdBu_r"
TITLE_SIZE, LABEL_SIZE, TICK_SIZE = 11, 9.5, 8.5


def label_axes(axes: Axes, xlabel: str, ylabel: str) -> None:
    """Name both axes in the course's type sizes."""
    axes.set_xlabel(xlabel, fontsize=LABEL_SIZE, labelpad=2)
    axes.set_ylabel(ylabel, fontsize=LABEL_SIZE, labelpad=2)
    axes.tick_params(labelsize=TICK_SIZE, length=2.5, pad=2)
