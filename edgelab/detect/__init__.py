"""Detectors: an array goes in, and edges come out."""

# Every detector needs it, and at the end of a long chain of imports it takes twice as long to load.
import scipy.ndimage  # noqa: F401
