from .functions import canny as canny
from .functions import gaussian as gaussian
from .functions import gradient_magnitude as gradient_magnitude
from .functions import is_available as is_available
