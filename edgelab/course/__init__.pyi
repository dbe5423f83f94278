from .checker import CheckFailed as CheckFailed
from .checker import Verdict as Verdict
from .checker import check as check
from .checker import exercise_ids as exercise_ids
from .checker import grade as grade
from .checker import judge as judge
from .index import atlas as atlas
