from .curves import Curves as Curves
from .explorer import Explorer as Explorer
from .layout import compose as compose
from .marking import color_chains as color_chains
from .marking import overlay as overlay
from .pictures import Numbers as Numbers
from .pictures import Picture as Picture
