from .checking import CheckFailed as CheckFailed
from .checking import check as check
from .checking import exercise_ids as exercise_ids
from .checking import grade as grade
from .checking import judge as judge
from .index import atlas as atlas
from .judging import Verdict as Verdict
