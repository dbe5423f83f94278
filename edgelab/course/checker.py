"""The public names of `edgelab.labs`, which users find under ``el.course``."""

from edgelab.labs.checking import CheckFailed as CheckFailed
from edgelab.labs.checking import check as check
from edgelab.labs.checking import exercise_ids as exercise_ids
from edgelab.labs.checking import grade as grade
from edgelab.labs.checking import judge as judge
from edgelab.labs.checking import mark as mark
from edgelab.labs.checking import register as register
from edgelab.labs.credit import Mark as Mark
from edgelab.labs.exercise import Case as Case
from edgelab.labs.exercise import Exercise as Exercise
from edgelab.labs.judging import Verdict as Verdict
