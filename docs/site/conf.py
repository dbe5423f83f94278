"""Sphinx's settings. ``tools/site.py`` gathers the sources."""

project = "edgelab"
author = "The edgelab developers"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]

nb_execution_mode = "off"  # the notebooks carry their outputs, which nbval has checked
nb_render_markdown_format = "myst"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3

default_role = "literal"
autodoc_typehints = "none"
napoleon_google_docstring = False
napoleon_use_ivar = True
add_module_names = False

html_theme = "sphinx_book_theme"
html_title = "edgelab"
html_static_path = ["static"]
html_css_files = ["edgelab.css"]
html_copy_source = False
html_show_copyright = False
html_theme_options = {
    "use_download_button": False,
    "navbar_persistent": [],  # the side bar has a search box already
    "announcement": "These pages stand still. To move the sliders, install the course.",
}
