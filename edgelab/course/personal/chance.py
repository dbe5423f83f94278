"""The instructor's secret, and the random numbers that follow from it for each student."""

import hashlib
import hmac
import math
import os
import re
import secrets
import unicodedata
from pathlib import Path

import numpy as np
from scipy.special import ndtri

from edgelab.images.validation import FloatArray

SECRET, COPIES = "personal.secret", "personal"  # a file and a folder of the course


def make_secret(course: Path) -> None:
    """Write a new secret that only its owner can read. Raise FileExistsError if there is one."""
    descriptor = os.open(course / SECRET, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    with open(descriptor, "w", encoding="ascii") as file:
        file.write(f"{secrets.token_hex(32)}\n")


def read_secret(course: Path) -> bytes:
    """Return the course's secret."""
    path = course / SECRET
    text = path.read_bytes().strip() if path.exists() else b""
    if not re.fullmatch(b"[0-9a-f]{64}", text):
        raise ValueError(
            f"{path} is missing or damaged. The personal problems were drawn from it, and cannot "
            "be marked without it: put it back from your backup."
        )
    return text


def plain_id(student: str) -> str:
    """Drop what some file systems change in a folder's name: its case, and the form of accents."""
    return unicodedata.normalize("NFC", student.strip().casefold())


class Chance:
    """Random numbers for one student and one problem.

    They come straight from a hash. NumPy's generators may change between versions, and their state
    could be worked out from the noise in a picture.
    """

    def __init__(self, secret: bytes, student: str, problem: str) -> None:
        message = f"{problem}\n{plain_id(student)}".encode(errors="surrogateescape")
        self._key, self._draws = hmac.digest(secret, message, "sha256"), 0

    def uniform(self, low: float, high: float, *shape: int) -> FloatArray:
        """Return an array of numbers between `low` and `high`."""
        self._draws += 1
        stream = hashlib.shake_256(self._key + self._draws.to_bytes(4, "big"))
        words = np.frombuffer(stream.digest(4 * math.prod(shape)), "<u4").reshape(shape)
        return low + (high - low) * (words + 0.5) / 2**32

    def number(self, low: float, high: float) -> float:
        """Return one number between `low` and `high`."""
        return float(self.uniform(low, high))

    def whole(self, low: int, high: int) -> int:
        """Return a whole number from `low` to `high`, both included."""
        return math.floor(self.number(low, high + 1))

    def noise(self, std: float, *shape: int) -> FloatArray:
        """Return Gaussian noise."""
        return std * ndtri(self.uniform(0, 1, *shape))
