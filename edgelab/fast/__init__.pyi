from .twins import canny as canny
from .twins import gaussian as gaussian
from .twins import gradient_magnitude as gradient_magnitude
from .twins import is_available as is_available
