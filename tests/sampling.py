"""Keeps the default run short. `pytest -m ""` runs every case."""

import pytest


def sampled(cases, usual):
    """Parameters, of which only `usual` run by default."""
    assert set(usual) <= set(cases)
    return [
        case if case in usual else pytest.param(case, marks=pytest.mark.thorough) for case in cases
    ]
