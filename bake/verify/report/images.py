"""Pictures inside a page."""

import base64
import io
import math

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from bake.reference.arrays import Colours


def reduced(colours: NDArray[np.floating], side: int) -> Colours:
    """A `(height, width, 3)` picture, filtered down to at most `side` pixels each way."""
    step = math.ceil(max(colours.shape[:2]) / side)
    (rows, down), (columns, across) = ((max(size // step, 1), min(size, step)) for size in colours.shape[:2])
    blocks = colours[: rows * down, : columns * across].reshape(rows, down, columns, across, 3)
    skip = max(step // 4, 1)  # a few pixels of each block are enough
    return blocks[:, ::skip, :, ::skip].mean(axis=(1, 3), dtype=np.float64)


def uri(colours: Colours, *, exact: bool = False) -> str:
    """Of a picture whose values run from 0 to 1."""
    file, pixels = io.BytesIO(), np.rint(255 * np.nan_to_num(colours).clip(0, 1)).astype(np.uint8)
    Image.fromarray(pixels).save(file, "PNG" if exact else "WEBP", quality=85, method=2)
    return data_uri("png" if exact else "webp", file.getvalue())


def data_uri(kind: str, content: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
