import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

from lifeest.display import answer_key, check, source, table
from lifeest.errors import DataError


def cells(output):
    rows = BeautifulSoup(output.html, "html.parser").find_all("tr")
    return [[cell.text for cell in row.find_all(["th", "td"])] for row in rows]


def test_a_table_formats_numbers_and_keeps_text_as_text():
    frame = {"x": [1.23456, np.nan, 123456.7], "p": [0.951, None, 1], "s": ["<b>", "a" * 200, "&"]}
    assert cells(table(frame, formats={"p": ".1%"})) == [
        ["x", "p", "s"],
        ["1.235", "95.1%", "<b>"],
        ["–", "–", "a" * 200],
        ["123457", "100.0%", "&"],
    ]


def test_a_table_has_every_row_and_any_index_that_says_something():
    assert len(cells(table({"x": range(500)}))) == 501
    frame = pd.DataFrame({"n": [5, 10], "r": [1, 2], "x": [0.5, 0.25]})
    assert cells(table(frame.set_index("n")))[:2] == [["n", "r", "x"], ["5", "1", "0.5"]]
    assert cells(table(frame.set_index(["n", "r"])))[-1] == ["10", "2", "0.25"]
    with pytest.raises(DataError, match="columns are"):
        table(frame, formats={"y": ".1f"})


def test_source_is_the_installed_code():
    assert "def answer_key(" in source(answer_key).data


def test_rounded_and_truncated_answers_pass_and_others_fail(capsys):
    rng = np.random.default_rng(1)
    for value in rng.choice([-1, 1], 200) * 10 ** rng.uniform(-8, 8, 200):
        mantissa, exponent = f"{abs(value):.9e}".split("e")
        truncated = np.sign(value) * float(f"{mantissa[:4]}e{exponent}")
        for answer in (value, float(f"{value:.3g}"), truncated, 1.02 * value, -value, 10 * value):
            check(answer, key=answer_key(value))
        verdicts = [line[0] for line in capsys.readouterr().out.splitlines()]
        assert "".join(verdicts) == "✓✓✓✗✗✗"


def test_an_exact_answer_admits_no_neighbour():
    assert answer_key(0.1 + 0.2) == answer_key(0.3)
    for neighbour in (100, 102, None):
        with pytest.raises(AssertionError):
            check(neighbour, key=answer_key(101), strict=True)


@pytest.mark.parametrize("blank", [None, ...])
def test_a_blank_answer_is_asked_for(blank, capsys):
    check(blank, key=answer_key(1, digits=2), label="the rate")
    assert capsys.readouterr().out.startswith("the rate: Put in your answer, to 2 significant")


@pytest.mark.parametrize("answer", [[1, 2], "many", np.nan])
def test_an_answer_is_one_finite_number(answer):
    with pytest.raises(DataError, match="An answer is"):
        check(answer, key=answer_key(1))


def test_an_author_without_a_key_is_given_it():
    with pytest.raises(DataError, match=answer_key(2.5)):
        check(2.5, key="?")
