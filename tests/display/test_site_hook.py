"""Builds a one-page book with the real configuration, once as it is and once for a course."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

ROOT = Path(__file__).resolve().parents[2]
REPOSITORY = "https://github.com/OWNER/REPOSITORY"
PROGRESS = """\
import sys, tqdm, tqdm.notebook
list(tqdm.tqdm(range(3), file=sys.stdout, disable=False))
list(tqdm.notebook.tqdm(range(3), disable=False))
print("finished")"""


def build(folder, *, solutions=True, repository=""):
    for name in ("_ext", "_static"):
        shutil.copytree(ROOT / "chapters" / name, folder / "chapters" / name)
    settings = (ROOT / "_config.yml").read_text(encoding="utf-8")
    for value in ("true", "false"):
        settings = settings.replace(f"_solutions: {value}", f"_solutions: {str(solutions).lower()}")
    (folder / "_config.yml").write_text(settings, encoding="utf-8")
    (folder / "_toc.yml").write_text("format: jb-book\nroot: chapters/page\n")
    cells = [
        new_markdown_cell(
            "# Page\n\n[one](page.ipynb#The-rest,-in-full) [two](#The-rest,-in-full)"
        ),
        new_code_cell(PROGRESS),
        new_code_cell("assert 1 < 2"),
        new_code_cell("assert 2 < 3", metadata={"tags": ["shown"]}),
        new_markdown_cell("Quokka.", metadata={"tags": ["solution"]}),
        new_code_cell("print('quokka'.upper())", metadata={"tags": ["solution"]}),
        new_markdown_cell("## The rest, in full\n\nLong.", metadata={"tags": ["folded"]}),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, folder / "chapters" / "page.ipynb")
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    environment = os.environ | {"LIFEEST_REPOSITORY_URL": repository}
    environment.pop("LIFEEST_REPOSITORY_BRANCH", None)
    subprocess.run([*command, "build", ".", "-W", "-n"], cwd=folder, env=environment, check=True)
    site = folder / "_build" / "html"
    return site, BeautifulSoup((site / "chapters" / "page.html").read_bytes(), "html.parser")


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return build(tmp_path_factory.mktemp("plain"))[1]


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    return build(tmp_path_factory.mktemp("course"), solutions=False, repository=REPOSITORY)


def test_a_run_of_cells_shares_a_closed_fold_and_headings_stay_outside(plain):
    solution, rest = plain.select("details[class^=lifeest]:not([open])")
    assert "Quokka." in solution.text and "QUOKKA" in solution.text
    assert "Long." in rest.text and not plain.select("details h2")


def test_links_written_for_jupyterlab_reach_their_heading(plain):
    links = [plain.find(string=text).find_parent("a")["href"] for text in ("one", "two")]
    assert links == ["#the-rest-in-full"] * 2
    assert plain.find(id="the-rest-in-full")


def test_scaffolding_is_collapsed_unless_tagged_shown(plain):
    assert [code.text.strip() for code in plain.select("details.hide pre")] == ["assert 1 < 2"]


def test_progress_bars_leave_nothing(plain):
    assert plain.select_one(".cell_output").text.strip() == "finished"


def test_hidden_solutions_are_in_no_file_of_the_site(course):
    files = [path for path in course[0].rglob("*") if path.is_file()]
    assert any(path.name == "page.ipynb" for path in files)
    assert [path for path in files if b"quokka" in path.read_bytes().lower()] == []


def test_launch_buttons_and_their_install_step_need_a_repository(plain, course):
    for sign in (
        "mybinder.org/v2/gh/OWNER/REPOSITORY/main?urlpath=lab/tree/chapters/page.ipynb",
        "colab.research.google.com/github/OWNER/REPOSITORY/blob/main/chapters/page.ipynb",
        f"%pip install git+{REPOSITORY}@main",
    ):
        assert sign in str(course[1])
    assert "mybinder" not in str(plain) and "%pip" not in str(plain)
