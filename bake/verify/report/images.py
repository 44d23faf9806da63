"""Pictures inside a page."""

import base64
import io

import numpy as np
from PIL import Image

from bake.reference.arrays import Colours


def uri(colours: Colours, *, exact: bool = False) -> str:
    """Of a picture whose values run from 0 to 1."""
    file, pixels = io.BytesIO(), np.rint(255 * np.nan_to_num(colours).clip(0, 1)).astype(np.uint8)
    Image.fromarray(pixels).save(file, "PNG" if exact else "WEBP", quality=85, method=2)
    return data_uri("png" if exact else "webp", file.getvalue())


def data_uri(kind: str, content: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
