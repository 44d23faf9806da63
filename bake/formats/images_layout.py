"""Fits new colours, and the rest of the image that they came from, into what a file format can hold."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import OpenImageIO as oiio
from numpy.typing import NDArray

from bake.formats.images import Image, Layer, Part, unit_floats
from bake.formats.images_coding import Coding
from bake.formats.images_tags import write_tags


@dataclass(frozen=True)
class _Abilities:
    title: str
    compression: str
    alpha: bool = True
    channels: bool = False  # others than colour and alpha; also further parts


_ABILITIES = {
    "openexr": _Abilities("EXR", "zip:1", channels=True),
    "tiff": _Abilities("TIFF", "zip", channels=True),
    "dpx": _Abilities("DPX", "none"),
    "png": _Abilities("PNG", "zip"),
    "jpeg": _Abilities("JPEG", "jpeg:95", alpha=False),
    "hdr": _Abilities("Radiance", "rle", alpha=False),
}
_WIDE = ("hdr", "log", "linear")
_STORAGE = (  # prefixes of attributes that describe how the old file was packed
    "compression",
    "CompressionQuality",
    "planarconfig",
    "textureformat",
    "oiio:BitsPerSample",
    "oiio:UnassociatedAlpha",
    "openexr:",
    "tiff:",
    "jpeg:",
    "png:",
    "dpx:ImageDescriptor",
    "dpx:Packing",
)


def coverage(image: Image) -> NDArray[np.float32] | None:
    """What the stored colour has been multiplied by: alpha, but 1 where light is added at zero alpha."""
    if image.layer.alpha is None:
        return None
    alpha = unit_floats(image.main.planes[image.layer.alpha])
    if image.premultiplied:
        alpha[~((alpha > 0) & np.isfinite(alpha))] = 1
    return None if (alpha == 1).all() else alpha


def lay_out(
    file_format: str, colours: NDArray[np.float32], coding: Coding, like: Image | None
) -> tuple[list[Part], list[str]]:
    """The parts to write for straight (not premultiplied) colours, and warnings of what is lost."""
    able, warnings = _ABILITIES[file_format], list[str]()
    spec = like.main.spec.copy() if like else oiio.ImageSpec(colours.shape[1], colours.shape[0], 3, "float")
    bits = _bits(file_format, coding, like)
    _set_storage(spec, file_format, bits)
    if not write_tags(spec, file_format, coding):
        warnings.append(f"{able.title} has no tag for {coding.name}, so whatever reads it must be told.")
    if bits == 8 and coding.kind in _WIDE:
        warnings.append(f"8 bits are too few for HDR ({coding.name}): it will band. Write EXR or TIFF.")
    if bits < 32 and coding.kind != "sdr" and colours.max() > 1.001:
        warnings.append(f"{able.title} clips values above 1, which this image has. Write EXR to keep them.")
    if like and like.layer.alpha is not None:
        colours = _associate(spec, file_format, colours, like, warnings)
    part = Part(spec, tuple(np.moveaxis(colours, -1, 0)))
    if like is None:
        return [part], warnings
    part = _add_channels(part, file_format, like, warnings)
    if like.format == "openexr" != file_format:
        part = _frame(part, able.title, warnings)
    if like.mipmapped:
        warnings.append("Only the largest MIP level is written.")
    if len(like.parts) > 1 and not (able.channels and like.format == file_format):
        warnings.append(f"Only the picture's part is written. Write {like.path.suffix} to keep the others.")
        return [part], warnings
    return [part if old is like.main else _copy(old, file_format, spec) for old in like.parts], warnings


def _bits(file_format: str, coding: Coding, like: Image | None) -> int:
    """Bits a sample; 32 is float. Half would cost PQ a quarter of a 10-bit step."""
    spec = like.main.spec if like else oiio.ImageSpec(oiio.TypeFloat)
    integers = spec.format.basetype in (oiio.UINT8, oiio.UINT16)
    source = spec.get_int_attribute("oiio:BitsPerSample", 8 * spec.format.size()) if integers else 0
    return {
        "jpeg": 8,
        "png": 8 if coding.kind == "sdr" and source <= 8 else 16,
        "dpx": source if source in (12, 16) else 10,
        "tiff": 32 if coding.kind == "linear" or (coding.interop_id or "").startswith("srgbe") else 16,
    }.get(file_format, 32)


def _set_storage(spec: oiio.ImageSpec, file_format: str, bits: int) -> None:
    _set_compression(spec, file_format)
    spec.set_format("uint8" if bits == 8 else "float" if bits == 32 else "uint16")
    if file_format == "dpx":
        spec.attribute("oiio:BitsPerSample", bits)
    if file_format == "jpeg":
        spec.attribute("jpeg:subsampling", "4:4:4")


def _set_compression(spec: oiio.ImageSpec, file_format: str) -> None:
    old = spec.get_string_attribute("compression")
    for name in [attribute.name for attribute in spec.extra_attribs]:
        if name.startswith(_STORAGE):
            spec.erase_attribute(name)
    kept = (
        {"none": "none", "zips": "zips:1"} if file_format == "openexr" and "dpx:Version" not in spec else {}
    )
    spec.attribute("compression", kept.get(old, _ABILITIES[file_format].compression))
    if file_format != "openexr":
        spec.tile_width = spec.tile_height = 0


def _associate(
    spec: oiio.ImageSpec, file_format: str, colours: NDArray[np.float32], like: Image, warnings: list[str]
) -> NDArray[np.float32]:
    """Premultiply, unless the file stores straight colour. With no alpha channel, that is over black."""
    if file_format != "png" and (file_format != "tiff" or like.premultiplied):
        weight = coverage(like)
        return colours if weight is None else colours * weight[..., None]
    spec.attribute("oiio:UnassociatedAlpha", 1)
    assert like.layer.alpha is not None
    clear = like.main.planes[like.layer.alpha] == 0
    if like.premultiplied and any(like.main.planes[index][clear].any() for index in like.layer.colour):
        warnings.append(
            "PNG hides the light that this image has at zero alpha. Write EXR or TIFF to show it."
        )
    return colours


def _add_channels(colour: Part, file_format: str, like: Image, warnings: list[str]) -> Part:
    able, old, layer, spec = _ABILITIES[file_format], like.main, like.layer, colour.spec
    others = [i for i in range(old.spec.nchannels) if i not in (*layer.colour, layer.alpha)]
    if others and not able.channels:
        names = ", ".join(old.spec.channelnames[index] for index in others[:6]) + ", ..." * (len(others) > 6)
        warnings.append(f"{able.title} cannot hold the channels {names}. Write EXR to keep them.")
    kept = others if able.channels else []
    if kept and file_format == "tiff" and like.format != "tiff":
        warnings.append(
            "TIFF gives the extra channels the picture's bit depth, and no names. EXR keeps both."
        )
    has_alpha = layer.alpha is not None and able.alpha
    if layer.alpha is not None and able.alpha:
        kept = [layer.alpha, *kept]
    elif layer.alpha is not None and (unit_floats(old.planes[layer.alpha]) != 1).any():
        warnings.append(f"{able.title} has no alpha, so the picture is written over black.")
    planes = [old.planes[index] for index in kept]
    spec.nchannels, spec.alpha_channel, spec.z_channel = 3 + len(kept), 3 if has_alpha else -1, -1
    names_kept = [old.spec.channelnames[index] for index in kept]
    if file_format == "openexr":
        spec.channelnames = (*_colour_names(old.spec, layer), *names_kept)
        if like.format != "openexr":
            planes = [unit_floats(plane) for plane in planes]
        elif kept:
            spec.channelformats = (oiio.TypeFloat,) * 3 + tuple(map(old.spec.channelformat, kept))
    else:
        spec.channelnames = ("R", "G", "B", *["A"] * has_alpha, *names_kept[has_alpha:])
    return Part(spec, (*colour.planes, *planes))


def _colour_names(spec: oiio.ImageSpec, layer: Layer) -> list[str]:
    names = [spec.channelnames[index] for index in layer.colour]
    return names if len(names) == 3 else [names[0][:-1] + channel for channel in "RGB"]


def _frame(part: Part, title: str, warnings: list[str]) -> Part:
    """Crop or pad to the display window, which is what a viewer shows."""
    spec = part.spec
    left, top = spec.x - spec.full_x, spec.y - spec.full_y
    margins = ((top, spec.full_height - spec.height - top), (left, spec.full_width - spec.width - left))
    rows, columns = (
        slice(*np.clip([start, start + length], 0, full))
        for start, length, full in ((top, spec.height, spec.full_height), (left, spec.width, spec.full_width))
    )
    spec.x = spec.y = spec.full_x = spec.full_y = 0
    if not np.any(margins):
        return part
    change = "cropped" if np.min(margins) < 0 else "padded"
    warnings.append(f"{title} has no data window, so the picture is {change} to its display window.")
    spec.width, spec.height = spec.full_width, spec.full_height

    def framed(plane: NDArray[Any]) -> NDArray[Any]:
        canvas = np.zeros((spec.height, spec.width), plane.dtype)
        height, width = canvas[rows, columns].shape
        canvas[rows, columns] = plane[max(-top, 0) :, max(-left, 0) :][:height, :width]
        return canvas

    return Part(spec, tuple(map(framed, part.planes)))


def _copy(part: Part, file_format: str, main: oiio.ImageSpec) -> Part:
    """Another part, with its pixels as they were."""
    spec = part.spec.copy()
    if file_format == "openexr":
        _set_compression(spec, file_format)
        spec.erase_attribute("chromaticities")  # OpenEXR allows a file only one set
        if (shared := main.getattribute("chromaticities")) is not None:
            spec.attribute("chromaticities", oiio.TypeDesc("float[8]"), shared)
    return replace(part, spec=spec)
