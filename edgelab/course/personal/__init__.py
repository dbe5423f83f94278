"""Problems whose answer differs from student to student.

A student's notebook holds only pictures, and its graded cells only report numbers. These are marked
outside the kernel, where the secret is.
"""

from edgelab.course.personal.answers import hand_in, mark_cell

__all__ = ["hand_in", "mark_cell"]
