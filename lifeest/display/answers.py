"""Lets a student check a number without seeing the solution.

A key holds checksums of the answer rounded down and rounded up. That keeps the answer from a
glance, not from a student who tries every number, so it is no way to set an examination.
"""

import re
from decimal import ROUND_DOWN, ROUND_UP, Context, Decimal
from html import escape
from math import isfinite
from typing import Any
from zlib import crc32

import numpy as np

from ..errors import DataError
from .outputs import Output
from .page import NO_MATH, on_site


def answer_key(answer: float, *, digits: int = 3) -> str:
    """The key with which `check` accepts this answer, to `digits` significant digits."""
    if digits not in range(1, 10):
        raise DataError(f"digits must be a whole number from 1 to 9, not {digits!r}.")
    exact = Decimal(f"{_number(answer):.11e}")  # so that 0.1 + 0.2 counts as 0.3
    ends = (Context(digits, rounding).plus(exact) for rounding in (ROUND_DOWN, ROUND_UP))
    return f"{digits}:" + "".join(_checksum(float(end), digits) for end in ends)


def check(answer: Any, *, key: str, label: str = "", strict: bool = False) -> None:
    """Say whether a number is right, without giving the right one away.

    Parameters
    ----------
    answer
        A number. None or ``...`` asks for one; on the site it shows a box to type in.
    key
        From `answer_key`.
    label
        What is being asked for, such as "the mean life".
    strict
        Raise AssertionError unless the answer is right, as a worked solution should.
    """
    from IPython.display import display

    blank = answer is None or answer is ...
    if not re.fullmatch(r"[1-9]:[0-9a-f]{16}", key):
        hint = "" if blank else f" The key for {_number(answer):.6g} is {answer_key(answer)}"
        raise DataError(f"{key!r} is not a key from answer_key.{hint}")
    digits = int(key[0])
    right = not blank and _checksum(_number(answer), digits) in (key[2:10], key[10:])
    if strict and not right:
        raise AssertionError(f"The answer {answer} does not match the key {key}.")

    precision = f"to {digits} significant digit{'s' * (digits > 1)}"
    if blank:
        text = f"Put in your answer, {precision}, and run this cell again."
    elif right:
        text = f"✓ {_number(answer):.6g} is right."
    else:
        text = f"✗ {_number(answer):.6g} is not it. Check your working, {precision}."
    text = f"{label}: {text}" if label else text
    html = f'<p class="lifeest-feedback {NO_MATH}">{escape(text)}</p>'
    if blank and on_site():
        prompt = f"Your answer{' for ' + label if label else ''}, {precision}"
        html = (
            f'<form class="lifeest-check {NO_MATH}" data-key="{key}"><label>{escape(prompt)} '
            '<input type="text" size="10" autocomplete="off"></label> <button>Check</button> '
            "<output></output></form>"
        )
    display(Output(html, text))


def _number(answer: Any) -> float:
    try:
        value = float(np.asarray(answer).item())
    except (TypeError, ValueError):
        raise DataError(f"An answer is one number, not {answer!r}.") from None
    if not isfinite(value):
        raise DataError(f"An answer is a finite number, not {value}.")
    return value


def _checksum(value: float, digits: int) -> str:
    """The site's script does the same, so the text is as JavaScript's toExponential writes it."""
    mantissa, exponent = f"{value + 0.0:.{digits - 1}e}".split("e")
    return f"{crc32(f'{mantissa}e{int(exponent):+d}'.encode()):08x}"
