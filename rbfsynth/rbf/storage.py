"""A network's fields as versioned JSON."""

import json
from typing import Any

import numpy as np

from rbfsynth.errors import RbfsynthError
from rbfsynth.rbf.kernels import KERNELS

FORMAT = 1
_TYPE = "rbfsynth network"
_REMEDY = "Save it again with 'rbfsynth fit -o' or Network.save."


def as_plain(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: np.asarray(value).tolist() for name, value in fields.items()}


def to_json(fields: dict[str, Any]) -> str:
    return json.dumps({"type": _TYPE, "format": FORMAT} | as_plain(fields), indent=1) + "\n"


def from_json(text: str, source: str) -> dict[str, Any]:
    try:
        stored = json.loads(text)
    except json.JSONDecodeError as error:
        raise RbfsynthError(f"{source}, line {error.lineno}: not valid JSON. {_REMEDY}") from None
    except (RecursionError, ValueError):
        stored = None
    if not isinstance(stored, dict) or stored.get("type") != _TYPE:
        raise RbfsynthError(f"{source} is not a saved network. {_REMEDY}")
    if stored.get("format") != FORMAT:
        raise RbfsynthError(
            f"{source} has format {stored.get('format')}, and this rbfsynth reads {FORMAT}. "
            "Upgrade rbfsynth."
        )

    def damaged(name: str) -> RbfsynthError:
        return RbfsynthError(f"{source}: '{name}' is missing or damaged. {_REMEDY}")

    def numbers(name: str, dimensions: int, length: int | None = None) -> Any:
        try:
            array = np.array(stored[name], dtype=float)
        except (KeyError, TypeError, ValueError, OverflowError):
            raise damaged(name) from None
        if array.ndim != dimensions or not np.isfinite(array).all():
            raise damaged(name)
        if length not in (None, array.size) or (name == "widths" and (array <= 0).any()):
            raise damaged(name)
        return array

    if str(stored.get("kernel")) not in KERNELS:
        raise damaged("kernel")
    centers = numbers("centers", 1)
    return {
        "kernel": stored["kernel"],
        "centers": centers,
        "widths": numbers("widths", 1, len(centers)),
        "weights": numbers("weights", 1, len(centers)),
        "bias": float(numbers("bias", 0)),
        "residuals": tuple(numbers("residuals", 1).tolist()),
        "converged": bool(numbers("converged", 0)),
        "ratios": None if stored.get("ratios") is None else numbers("ratios", 2),
        "span": None if stored.get("span") is None else tuple(numbers("span", 1, 2).tolist()),
    }
