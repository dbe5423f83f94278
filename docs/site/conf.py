"""Sphinx's settings. ``tools/site.py`` gathers the sources."""

project = "edgelab"
author = "The edgelab developers"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.githubpages",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
]

nb_execution_mode = "off"  # the notebooks carry their outputs, which nbval has checked
nb_render_markdown_format = "myst"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
mathjax3_config = {"loader": {"load": ["input/tex", "output/chtml", "a11y/assistive-mml"]}}

default_role = "literal"
autodoc_typehints = "none"
napoleon_google_docstring = False
napoleon_use_ivar = True
add_module_names = False

html_theme = "furo"  # it is light: a lesson's first screen has 2 MB to spend
html_title = "edgelab"
html_static_path = ["static"]
html_css_files = ["edgelab.css"]
html_favicon = "static/icon.svg"
html_copy_source = False
html_use_index = False
html_show_copyright = False


def setup(app):
    """Have MathJax load only the parts named above, which saves a third of its weight."""
    app.config.mathjax_path = "mathjax/startup.js"
