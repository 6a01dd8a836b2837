"""The site's scripts on figures made for the purpose. These need no built site."""

from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from browser.drawing import read_curve

from lifeest.display import Curve, Panels, Plot, Slider, answer_key, check, download, explore, table

STATIC = Path(__file__).resolve().parents[2] / "chapters" / "_static"


@pytest.fixture
def shown(visit, tmp_path, monkeypatch):
    monkeypatch.setenv("LIFEEST_STATIC_SITE", "1")

    @contextmanager
    def show(html, **options):
        path = tmp_path / "page.html"
        path.write_text(
            f'<!doctype html><meta charset="utf-8">'
            f'<link rel="stylesheet" href="{(STATIC / "lifeest.css").as_uri()}">{html}'
            + "".join(
                f'<script src="{script.as_uri()}"></script>' for script in STATIC.glob("*.js")
            ),
            encoding="utf-8",
        )
        with visit(path.as_uri(), **options) as page:
            yield page
            assert page.faults == []

    return show


def test_every_state_draws_its_own_curve_on_still_log_axes_with_gaps(shown):
    x = np.geomspace(1, 1000, 21)

    def power(a, b):
        y = np.where(np.arange(21) == 8, np.nan, a * x**b)
        return Plot([Curve(x, y)], xlog=True, ylog=True, alt="A power law.")

    factors, powers = [1, 5], [-1, 0.5, 1]
    with shown(explore(power, a=Slider(factors), b=Slider(powers)).html) as page:
        chart = page.locator(".lifeest-panel > svg")
        grids = set()
        for i, j in np.ndindex(2, 3):
            page.get_by_label("a", exact=True).fill(str(i))
            page.get_by_label("b", exact=True).fill(str(j))
            runs = read_curve(chart, xlog=True, ylog=True)
            for drawn, part in zip(runs, (x[:8], x[9:]), strict=True):
                np.testing.assert_allclose(drawn, [part, factors[i] * part ** powers[j]], rtol=0.01)
            grids.add(chart.locator(".lifeest-grid").get_attribute("d"))
        assert len(grids) == 1


def test_labels_stay_text(shown):
    text = '</script><i id="made">"x" & y</i>'

    def plot(choice):
        words = dict.fromkeys(["xlabel", "ylabel", "title", "readout", "alt"], text)
        return Plot([Curve([0, 1], [0, 1], text)], yticks=[text, "b"], **words)

    outputs = [
        explore(plot, choice=Slider([text, "b"], text)),
        table({text: [text]}, text),
        download("a,b", text),
    ]
    with shown("".join(output.html for output in outputs)) as page:
        assert page.locator("#made").count() == 0
        assert page.locator(".lifeest-legend").inner_text() == text
        assert page.locator(".lifeest-panel > svg").get_attribute("aria-label") == text


def test_panels_stack_on_a_phone(shown):
    plot = Plot([Curve([0, 1], [0, 1])], alt="A line.")
    for width, rows in ((900, 1), (375, 2)):
        with shown(Panels([plot, plot])._repr_mimebundle_()["text/html"], width=width) as page:
            charts = page.locator(".lifeest-panel > svg").all()
            assert len({chart.bounding_box()["y"] for chart in charts}) == rows


@pytest.mark.parametrize(
    ("answer", "right", "wrong"),
    [
        (72.2243, ["72.2", "72.22", " 7.22e1 "], ["72.1", "722", "-72.2", "", "many"]),
        (-0.0009996, ["-0.001", "−0.000999"], ["-0.000998", "0"]),
        (0, ["0", "-0.0"], ["0.001", ""]),
    ],
)
def test_the_box_agrees_with_python_about_an_answer(shown, monkeypatch, answer, right, wrong):
    outputs = []
    monkeypatch.setattr("IPython.display.display", outputs.append)
    check(None, key=answer_key(answer))
    with shown(outputs[0].html) as page:
        for typed in right + wrong:
            page.get_by_label("Your answer").fill(typed)
            page.keyboard.press("Enter")
            assert page.locator("output").inner_text().startswith("✓") == (typed in right)


def test_a_download_saves_the_text(shown):
    text = 'θ,note\r\n1.5,"a, b"\r\n'
    with shown(download(text, "values.csv").html) as page:
        with page.expect_download() as saving:
            page.get_by_role("link").click()
        assert saving.value.suggested_filename == "values.csv"
        assert Path(saving.value.path()).read_bytes().decode() == text
