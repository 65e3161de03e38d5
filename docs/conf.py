"""Sphinx's settings for `make docs`.

The source folder is the project's root, so the pages' relative links to the README, the published results
and the figures work on the site as they do in Markdown.
"""

import re
from importlib import import_module
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

import matr

project = "matr"
author = "The matr developers"
release = matr.__version__

extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx.ext.autosummary"]
root_doc = "docs/index"
include_patterns = [
    "docs/**",
    "README.md",
    "CONTRIBUTING.md",
    "matr/datasets/networks/README.md",
    "results/reference*/**.md",
    "tests/released/README.md",
]
exclude_patterns = [".*", "site", "docs/_templates"]
templates_path = [str(Path(__file__).with_name("_templates"))]  # autosummary would look in the root
myst_heading_anchors = 4
smartquotes = False  # it would turn the two hyphens of a flag into a dash

default_role = "code"
autodoc_typehints = "none"  # the docstrings give the types
autosummary_ignore_module_all = False
autosummary_imported_members = True  # the names of `matr` itself are imported on first use
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

html_theme = "pydata_sphinx_theme"
html_title = f"matr {release}"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_copy_source = False
html_show_copyright = False
html_theme_options = {
    "navbar_center": [],
    "secondary_sidebar_items": ["page-toc"],
    "show_toc_level": 2,
}
html_sidebars = {"**": ["all-pages.html"]}
html_additional_pages = {"index": "redirect.html"}

API_PAGE = "docs/reference/api"
SUBPACKAGES = ["baselines", "clusterers", "datasets", "io", "plot", "sdp"]
PUBLIC_MODULES = ["matr", *(f"matr.{name}" for name in SUBPACKAGES)]


def complete_outside_page(app: Sphinx, name: str, source: list[str]) -> None:
    """Mark a page outside docs/ as needing no place in the menu, and give a bare table a title."""
    if not name.startswith("docs/"):
        title = "" if source[0].startswith("# ") else f"# `{Path(name).name}`\n\n"
        source[0] = f"---\norphan: true\n---\n{title}{source[0]}"


def trim_doctests(app: Sphinx, name: str, source: list[str]) -> None:
    """Hide the blank line that doctest needs at the end of an example."""
    source[0] = re.sub(r"\n\n```$(?=\n\n|\n\Z)", "\n```", source[0], flags=re.MULTILINE)


def link_public_names(app: Sphinx, page: nodes.document) -> None:
    """On the API page, link each public name to the page that is generated from its docstring."""
    if app.env.docname != API_PAGE:
        return
    targets = {
        name: f"{module}.{name}" for module in PUBLIC_MODULES for name in import_module(module).__all__
    }
    targets |= {name: f"matr.experiments.{name}" for name in ("load_run", "outcome.Outcome")}
    for code in list(page.findall(nodes.literal)):
        if (target := targets.get(code.astext())) and isinstance(code.parent, nodes.paragraph):
            link = addnodes.pending_xref(refdomain="py", reftype="obj", reftarget=target, refwarn=True)
            link += code.deepcopy()
            code.replace_self(link)


def hide_result_signature(app: Sphinx, kind: str, name: str, *details: object) -> tuple[str, None] | None:
    """Users never construct a `Clustering`, and its constructor lists private fields."""
    return ("", None) if name == "matr.Clustering" else None


def open_linked_files(app: Sphinx, name: str, template: str, context: dict[str, str], page: object) -> None:
    """Let the browser open a linked file, such as a results page or a figure, instead of saving it."""
    if "body" in context:
        context["body"] = context["body"].replace('download internal" download=""', 'internal"')


def setup(app: Sphinx) -> None:
    app.connect("source-read", complete_outside_page)
    app.connect("source-read", trim_doctests)
    app.connect("doctree-read", link_public_names)
    app.connect("autodoc-process-signature", hide_result_signature, priority=400)  # before numpydoc's
    app.connect("html-page-context", open_linked_files)
