"""``python -m edgelab`` is the same as the ``edgelab`` command."""

from edgelab.course.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
