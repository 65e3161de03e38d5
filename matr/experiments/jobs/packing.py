"""Labels and memberships as they are stored: a compressed .npy file, in base 64."""

import base64
import io
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from matr._utils.matrices import Array
from matr.experiments.outcome import Outcome


def packed(array: Array) -> str:
    if array.dtype.kind in "iu":
        array = array.astype(np.result_type(*map(np.min_scalar_type, (array.min(), array.max()))))
    file = io.BytesIO()
    np.save(file, array.astype(str) if array.dtype.kind == "O" else array, allow_pickle=False)
    return base64.b64encode(zlib.compress(file.getvalue())).decode()


def stored_outcome(row: Mapping[str, Any]) -> Outcome:
    labels = np.array(row["labels"]) if "labels" in row else _unpacked(row.get("packed_labels"))
    memberships = _unpacked(row.get("packed_memberships"))
    return Outcome(labels, row["chosen_value"], row["r"], row["variant"], memberships)


def _unpacked(text: str | None) -> Array | None:
    if text is None:
        return None
    array = np.load(io.BytesIO(zlib.decompress(base64.b64decode(text))))
    return array.astype({"i": int, "u": int, "f": float}.get(array.dtype.kind, array.dtype))
