"""Timings, each as a ratio to a peer in the same run."""

import io
import sys

if isinstance(sys.stdout, io.TextIOWrapper):  # the tables have a σ, which a Windows pipe lacks
    sys.stdout.reconfigure(encoding="utf-8")
