"""Reads a curve off a drawn chart as a reader would: against the printed tick labels."""

import re

import numpy as np


def read_curve(chart, index=0, *, xlog=False, ylog=False):
    """The (x, y) vertices of a curve, as one array for each unbroken run."""
    path = chart.locator(".lifeest-curve path").nth(index).get_attribute("d")
    grid = chart.locator(".lifeest-grid").get_attribute("d")
    to_x = scale(chart, "x", re.findall(r"M([\d.]+) [\d.]+V", grid), xlog)
    to_y = scale(chart, "y", re.findall(r"M[\d.]+ ([\d.]+)H", grid), ylog)
    runs = [np.array([p.split() for p in run.split("L")], float) for run in path.split("M")[1:]]
    return [np.array([to_x(run[:, 0]), to_y(run[:, 1])]) for run in runs]


def scale(chart, axis, pixels, log):
    labels = chart.locator(f".lifeest-{axis}ticks text").all_text_contents()
    values = np.array([text.replace(",", "").replace("−", "-") for text in labels], float)
    line = np.polyfit(np.array(pixels, float), np.log(values) if log else values, 1)
    return lambda at: np.exp(np.polyval(line, at)) if log else np.polyval(line, at)
