"""Turns plain notebooks into the site: folds, static explorers, links and launch buttons."""

import ast
import os
import re
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import unquote

import nbformat
from docutils import nodes
from myst_parser.mdit_to_docutils.base import default_slugify
from nbformat.v4 import new_markdown_cell
from sphinx import addnodes
from sphinx.transforms import SphinxTransform
from sphinx.util import logging

FOLDS = {"solution": "Solution", "folded": "Show the details"}  # cell tag: the words to click on
WIDGET = "application/vnd.jupyter.widget-view+json"
PROGRESS = re.compile(r"^.*\d%\|.*\| *\S+/\S+ \[.*\n?", re.MULTILINE)  # a line of tqdm's

logger = logging.getLogger(__name__)


def repository():
    """The address and branch of the book's repository; the address is empty if none is set."""
    url = os.environ.get("LIFEEST_REPOSITORY_URL", "").rstrip("/").removesuffix(".git")
    return url, os.environ.get("LIFEEST_REPOSITORY_BRANCH") or "main"


def configure(app, config):
    # The kernels inherit these. The first makes an explorer write out its whole grid.
    os.environ.update(LIFEEST_STATIC_SITE="1", TQDM_DISABLE="1")
    app.lifeest_scratch = TemporaryDirectory()  # for results that two pages share; gone at exit
    os.environ["LIFEEST_SCRATCH"] = app.lifeest_scratch.name
    url, branch = repository()
    if url:
        options = config.html_theme_options
        options.update(repository_url=url, repository_branch=branch, use_repository_button=True)
        options["launch_buttons"] = {
            "notebook_interface": "jupyterlab",
            "binderhub_url": "https://mybinder.org",
            "colab_url": "https://colab.research.google.com" if on_github(url) else "",
        }


def on_github(url):
    """Colab opens notebooks from no other host."""
    return url.startswith("https://github.com/")


def fold_tag(cell):
    return next((tag for tag in FOLDS if tag in cell.metadata.get("tags", [])), None)


def without_solutions(cells):
    return [cell for cell in cells if fold_tag(cell) != "solution"]


def headings_apart(cells):
    """Take a heading out of the folded cell that it opens: a section cannot start in a fold."""
    for cell in cells:
        if fold_tag(cell) and cell.cell_type == "markdown" and re.match(r"#+ ", cell.source):
            heading, _, cell.source = cell.source.partition("\n")
            yield new_markdown_cell(heading)
            if not cell.source.strip():
                continue
        yield cell


def folded(cells):
    """Put each run of cells with a folding tag inside one <details> element."""
    for tag, run in groupby(headings_apart(cells), fold_tag):
        if tag:
            opening = f'<details class="lifeest-{tag}"><summary>{FOLDS[tag]}</summary>'
            yield from (new_markdown_cell(opening), *run, new_markdown_cell("</details>"))
        else:
            yield from run


def is_scaffolding(source):
    """Whether code only imports, draws something, or guards the prose with assertions."""
    try:
        statements = ast.parse(source).body
    except SyntaxError:  # IPython's own syntax
        return False
    drawing = re.search(r"\b(explore|Plot|Panels)\(", source)
    chores = all(isinstance(line, ast.Assert | ast.Import | ast.ImportFrom) for line in statements)
    return bool(drawing or (statements and chores))


def hide_scaffolding(cells):
    """Collapse such code and leave its output, unless it is folded already or tagged `shown`."""
    for cell in cells:
        tags = cell.metadata.get("tags", [])
        exempt = {"shown", "settings", "hide-input", *FOLDS}.intersection(tags)
        if cell.cell_type == "code" and not exempt and is_scaffolding(cell.source):
            cell.metadata["tags"] = [*tags, "hide-input"]


def launch_note(url, branch):
    return new_markdown_cell(
        '<details class="lifeest-launch"><summary>Run this page online</summary>\n\n'
        "The rocket button above opens this notebook. Binder installs what it needs. "
        "In Colab, first run this in a new cell:\n\n"
        f"```text\n%pip install git+{url}@{branch}\n```\n\n</details>"
    )


def prepare_notebook(app, docname, source):
    if not str(app.env.doc2path(docname)).endswith(".ipynb"):
        return
    notebook = nbformat.reads(source[0], as_version=4)
    cells = notebook.cells if app.config.lifeest_solutions else without_solutions(notebook.cells)
    hide_scaffolding(cells)
    notebook.cells = list(folded(cells))
    url, branch = repository()
    if on_github(url):
        first_code = next((i for i, c in enumerate(notebook.cells) if c.cell_type == "code"), None)
        if first_code is not None:
            notebook.cells.insert(first_code, launch_note(url, branch))
    notebook.nbformat_minor = max(notebook.nbformat_minor, 5)  # the new cells have ids
    source[0] = nbformat.writes(notebook)


class HeadingLinks(SphinxTransform):
    """Accept `#Where-we-differ`, which is how JupyterLab names a heading."""

    default_priority = 200  # before MyST resolves links within a page

    def apply(self):
        for link in self.document.findall(addnodes.pending_xref):
            if link.get("reftargetid"):
                link["reftargetid"] = default_slugify(unquote(link["reftargetid"]))
        for link in self.document.findall(nodes.reference):
            if link.get("id_link") and link["refuri"][1:] not in self.document.nameids:
                link["refuri"] = "#" + default_slugify(unquote(link["refuri"][1:]))


def tidy_outputs(app, doctree):
    for node in list(doctree.findall(nodes.container)):
        # A widget is dead without a kernel. The only ones in the book are progress bars.
        if node.get("mime_type") == WIDGET:
            node.parent.parent.remove(node.parent)
    for node in list(doctree.findall(nodes.literal_block)):
        if "stream" in node["classes"] and PROGRESS.search(node.astext()):
            node.rawsource = PROGRESS.sub("", node.astext()).strip("\n")
            node[:] = [nodes.Text(node.rawsource)]
            if not node.rawsource.strip():
                node.parent.remove(node)
        # IPython shows an error raised while displaying a result, but lets the cell pass.
        if "traceback" in node["classes"]:
            logger.warning("A cell's output is a traceback:\n%s", node.astext(), location=node)


def drop_thebe(app, pagename, templatename, context, doctree):
    """Jupyter Book adds Thebe's script whether or not it is wanted, and it throws an error."""

    def wanted(asset):
        return "thebe" not in f"{asset.filename}{asset.attributes.get('body', '')}".lower()

    for assets in ("script_files", "css_files"):
        context[assets][:] = filter(wanted, context[assets])


def remove_solutions_from_downloads(app, exception):
    if exception is None and not app.config.lifeest_solutions:
        for path in Path(app.outdir, "_sources").rglob("*.ipynb"):
            notebook = nbformat.read(path, as_version=4)
            notebook.cells = without_solutions(notebook.cells)
            nbformat.write(notebook, path)


def setup(app):
    app.add_config_value("lifeest_solutions", True, "env", bool)
    app.add_transform(HeadingLinks)
    app.connect("config-inited", configure)
    app.connect("source-read", prepare_notebook)
    app.connect("doctree-read", tidy_outputs)
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("build-finished", remove_solutions_from_downloads)
    app.add_css_file("lifeest.css")
    for script in ("figures.js", "page.js"):
        app.add_js_file(script, loading_method="defer")
    return {"parallel_read_safe": True, "parallel_write_safe": True}
