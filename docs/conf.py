"""Sphinx's settings for the manual. Its pages load nothing from the network."""

import sys
from pathlib import Path

import structgraph

sys.path.insert(0, str(Path(__file__).parent))

project = "structgraph"
release = structgraph.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "command_flags"]

myst_heading_anchors = 3
# In a docstring, `Model` is code, and a link if there is such a name.
default_role = "py:obj"
highlight_language = "none"
smartquotes = False

add_module_names = False
autodoc_default_options = {"members": True, "inherited-members": "BaseException"}
autodoc_member_order = "bysource"
# The docstrings give the types in plainer words than the annotations.
autodoc_typehints = "none"
autodoc_preserve_defaults = True
napoleon_use_ivar = True
napoleon_use_param = False
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "structgraph"
html_show_copyright = False
