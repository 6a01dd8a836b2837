"""The welcome page's explorer in a real JupyterLab, with a real kernel."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from playwright.sync_api import expect

WELCOME = Path(__file__).resolve().parents[2] / "chapters" / "welcome.ipynb"
PATIENCE = 120  # seconds


@pytest.fixture
def lab(browser, tmp_path):
    """The address of the notebook in a server of its own, which touches no user settings."""
    shutil.copy(WELCOME, tmp_path)
    folders = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR")
    environment = os.environ | dict.fromkeys(folders, str(tmp_path / "jupyter"))
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--expose-app-in-browser",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as server:
        try:
            deadline = time.monotonic() + PATIENCE
            # The server writes this page just after the file that gives its address.
            while not list(tmp_path.glob("jupyter/jpserver-*-open.html")):
                assert server.poll() is None and time.monotonic() < deadline, "No JupyterLab."
                time.sleep(0.2)
            running = json.loads(next(tmp_path.glob("jupyter/jpserver-*.json")).read_text())
            yield f"{running['url']}lab/tree/welcome.ipynb?token={running['token']}"
        finally:
            server.terminate()
            with suppress(subprocess.TimeoutExpired):
                server.wait(15)
            server.kill()


def test_a_slider_redraws_the_picture(lab, visit):
    with visit(lab) as page:
        page.set_viewport_size({"width": 1280, "height": 3000})  # only cells in view are drawn
        page.get_by_text("| Idle").wait_for()
        page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        picture = page.locator("img.widget-image").first
        readout = page.locator(".widget-html-content p").first
        image, words = picture.get_attribute("src"), readout.inner_text()

        page.locator(".noUi-handle").first.press("ArrowRight")

        expect(picture).not_to_have_attribute("src", image, timeout=1000 * PATIENCE)
        expect(readout).not_to_have_text(words)
        expect(picture).to_be_visible()
        assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
