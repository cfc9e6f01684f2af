"""Sphinx's settings for the manual."""

import sys
from pathlib import Path

from jupyter_client.manager import KernelManager

import gsi_widgets

sys.path.insert(0, str(Path(__file__).parent / "_tools"))

project = "gsi-widgets"
release = gsi_widgets.__version__

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "myst_nb",
    "numpydoc",
    "sphinx_copybutton",
    "lessons",
    "records",
]
templates_path = ["_templates"]

# Kernels warn if their connection is not encrypted, and MyST-NB has no setting for that.
KernelManager.transport_encryption.default_value = "auto"

nb_custom_formats = {".md": "pages.read"}
nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_show_tb = True
nb_execution_timeout = 300
nb_merge_streams = True
nb_output_stderr = "warn"
# No page has a live widget, so none needs these scripts from another host.
nb_ipywidgets_js: dict[str, dict[str, str]] = {}
myst_heading_anchors = 3
# Quotation marks in a docstring are often those of Python.
smartquotes = False

default_role = "py:obj"
add_module_names = False
autodoc_typehints = "none"
autodoc_member_order = "bysource"
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

html_theme = "pydata_sphinx_theme"
html_title = project
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False
html_sidebars: dict[str, list[str]] = {
    "install": [],
    "gallery": [],
    "glossary": [],
    "architecture": [],
}
html_theme_options = {"header_links_before_dropdown": 7, "secondary_sidebar_items": ["page-toc"]}
copybutton_exclude = ".linenos, .gp, .go"
copybutton_selector = "div:not(.output) > div.highlight pre"
