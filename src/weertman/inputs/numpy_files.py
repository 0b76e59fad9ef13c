"""NumPy's .npy and .npz files, without pickles."""

import io
from collections.abc import Mapping
from math import prod
from typing import Any

import numpy as np

MAGIC = b"\x93NUMPY"
_MOST_NUMBERS = 1_000_000  # in one array: a header may claim any number, and NumPy would make room for it


def read_npy(data: bytes) -> Any:
    """The array as lists, or as a dictionary of them if it has named fields."""
    file = io.BytesIO(data)
    try:
        major, _ = np.lib.format.read_magic(file)
        read_header = (
            np.lib.format.read_array_header_1_0 if major == 1 else np.lib.format.read_array_header_2_0
        )
        shape, _, dtype = read_header(file)
    except Exception:  # NumPy's parser fails in many ways
        raise ValueError("the .npy file is damaged: its header cannot be read") from None
    if dtype.hasobject:
        raise ValueError("the array holds pickled objects, which could run code: save it with dtype=float")
    if prod(shape) > _MOST_NUMBERS:
        raise ValueError(f"the array has {prod(shape):,} numbers, more than the limit of {_MOST_NUMBERS:,}")
    if prod(shape) * dtype.itemsize > len(data) - file.tell():
        raise ValueError("the .npy file is cut short")
    array = np.load(io.BytesIO(data), allow_pickle=False).squeeze()
    if array.ndim == 3 and 3 in (array.shape[0], array.shape[-1]):  # two shifts and an energy, on a grid
        array = array.reshape(-1, 3) if array.shape[-1] == 3 else array.reshape(3, -1)
    if array.ndim > 2:
        raise ValueError(f"the array has the shape {array.shape}: save a matrix, or one row a point")
    if dtype.names:
        return {name: array[name].tolist() for name in dtype.names}
    return array.tolist()


def read_npz(parts: Mapping[str, bytes]) -> dict[str, Any]:
    return {name.removesuffix(".npy"): read_npy(data) for name, data in parts.items()}
