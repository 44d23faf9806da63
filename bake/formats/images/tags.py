"""Reads and writes the tags that say what colour space an image is in."""

from typing import Any

import numpy as np
import OpenImageIO as oiio

from bake.errors import BakeError
from bake.formats.images import coding as codings
from bake.formats.images.coding import LINEAR, Coding
from bake.formats.images.icc import read_profile, write_profile
from bake.formats.images.read import Image, Part
from bake.reference.displays import BT1886
from bake.reference.encodings import Encoding, Gamma, Hlg, Pq, Srgb
from bake.reference.gamuts import D65, P3_D65, REC709, REC2020, Gamut

# Exif's word for all but sRGB. A TIFF always needs one: OpenImageIO cannot write an empty Exif directory.
UNCALIBRATED = 0xFFFF

# ITU-T H.273. Video's camera curves (1, 6, 14, 15) are shown on BT.1886 displays.
_CICP_PRIMARIES = {1: REC709, 9: REC2020, 12: P3_D65}
_CICP_TRANSFERS: dict[int, Encoding] = {
    **dict.fromkeys((1, 6, 14, 15), Gamma(2.4)),
    **{4: Gamma(2.2), 8: LINEAR, 13: Srgb(), 16: Pq(), 18: Hlg()},
}
_DPX_USER_ID = b"colorInteropID".ljust(32, b"\0")  # DPX user data starts with 32 bytes that name it
_STALE = (  # prefixes of attributes that describe the old pixels
    "chromaticities",
    "adoptedNeutral",
    "whiteLuminance",
    "acesImageContainerFlag",
    "colorInteropID",
    "renderingTransform",
    "lookModTransform",
    "CICP",
    "ICCProfile",
    "Exif:ColorSpace",
    "Exif:Gamma",
    "oiio:ColorSpace",
    "oiio:Gamma",
    "oiio:SHA-1",
    "oiio:AverageColor",
    "oiio:ConstantColor",
    "thumbnail_",
    *(f"dpx:{key}" for key in ("Transfer", "Colorimetric", "Low", "High", "Black", "White", "Gamma")),
)


def read_tags(image: Image) -> tuple[Coding, str]:
    """The image's colour space, and a phrase that says how that is known."""
    spec = image.main.spec
    if spec.get_int_attribute("acesImageContainerFlag"):
        return codings.ACES, "from its ACES container flag"
    if (interop_id := interop_id_of(image, image.main)) not in ("", "unknown"):
        return codings.of_interop_id(interop_id), "from its colour interop ID"
    if (values := spec.getattribute("chromaticities")) is not None:
        return _of_chromaticities(image, values), "from its chromaticities"
    unused = ""
    if cicp := spec.getattribute("CICP"):
        if cicp[0] in _CICP_PRIMARIES and cicp[1] in _CICP_TRANSFERS:
            return codings.describe(_CICP_PRIMARIES[cicp[0]], _CICP_TRANSFERS[cicp[1]]), "from its CICP tag"
        unused = "CICP tag"
    if profile := _bytes(spec, "ICCProfile"):
        if found := read_profile(profile):
            return codings.describe(*found), "from its ICC profile"
        unused = "ICC profile"
    if image.format == "png" and (gamma := spec.get_float_attribute("oiio:Gamma")) > 0:
        return codings.describe(REC709, Gamma(round(gamma, 2))), "from its gamma tag"
    transfer = spec.get_string_attribute("dpx:Transfer") if image.format == "dpx" else ""
    if transfer in ("Printing density", "Logarithmic"):
        return Coding("ADX10", "log", "ocio:adx10_apd_scene"), "the default for a log DPX"
    if transfer.startswith("ITU-R 709"):
        return codings.describe(REC709, BT1886.encoding), "from its DPX transfer"
    floats = image.main.planes[image.layer.colour[0]].dtype.kind == "f"
    reason = f"the default for untagged {'floating-point' if floats else 'integer'} images"
    default = codings.LINEAR_REC709 if floats else codings.SRGB_TEXTURE
    return default, f"{reason}; its {unused} is not understood" if unused else reason


def is_narrow_range(image: Image) -> bool:
    cicp = image.main.spec.getattribute("CICP")
    return image.format == "png" and bool(cicp) and not cicp[3]


def _bytes(spec: oiio.ImageSpec, name: str) -> bytes:
    value = spec.getattribute(name)
    return b"" if value is None or isinstance(value, str) else np.asarray(value, np.uint8).tobytes()


def interop_id_of(image: Image, part: Part) -> str:
    user_data = _bytes(part.spec, "dpx:UserData")
    if image.format == "dpx" and user_data.startswith(_DPX_USER_ID):
        return user_data.removeprefix(_DPX_USER_ID).rstrip(b"\0").decode(errors="replace")
    inherited = image.parts[0].spec.get_string_attribute("colorInteropID")
    return part.spec.get_string_attribute("colorInteropID", "" if inherited == "data" else inherited)


def _of_chromaticities(image: Image, values: Any) -> Coding:
    try:
        red, green, blue, white = ((float(x), float(y)) for x, y in np.reshape(values, (4, 2)))
        gamut = codings.usual_gamut(Gamut(red, green, blue, white))
    except ValueError as error:
        raise BakeError(
            f"{image.path} has chromaticities that are no RGB space: {values}. Name its space with --input."
        ) from error
    if gamut == codings.XYZ:
        # The white at (1/3, 1/3) only makes the matrix an identity. It is not the picture's white.
        return codings.cie_xyz(image.main.spec.getattribute("adoptedNeutral") or D65)
    return codings.describe(gamut, LINEAR)


def write_tags(spec: oiio.ImageSpec, file_format: str, coding: Coding) -> bool:
    """Replace the colour tags in `spec`. False if the format has no way to name this coding."""
    for name in [attribute.name for attribute in spec.extra_attribs]:
        if name.startswith(_STALE):
            spec.erase_attribute(name)
    if _bytes(spec, "dpx:UserData").startswith(_DPX_USER_ID):
        spec.erase_attribute("dpx:UserData")
    if file_format == "openexr":
        spec.attribute("colorInteropID", coding.interop_id or "unknown")
        if coding.gamut:
            spec.attribute("chromaticities", oiio.TypeDesc("float[8]"), coding.gamut.chromaticities)
        return bool(coding.interop_id or (coding.gamut and coding.kind == "linear"))
    if file_format == "dpx":
        return _tag_dpx(spec, coding)
    if file_format == "hdr":
        return (coding.gamut, coding.encoding) == (REC709, LINEAR)
    if file_format != "png":
        srgb = (coding.gamut, coding.encoding) == (REC709, Srgb())
        spec.attribute("Exif:ColorSpace", 1 if srgb else UNCALIBRATED)
    if coding.gamut is None:
        return False
    cicp = _cicp(coding)
    if cicp and file_format == "png":
        spec.attribute("CICP", oiio.TypeDesc("int[4]"), cicp)
    _set_bytes(spec, "ICCProfile", write_profile(coding.name, coding.gamut, coding.encoding, cicp))
    return True


def _set_bytes(spec: oiio.ImageSpec, name: str, data: bytes) -> None:
    spec.attribute(name, oiio.TypeDesc(f"uint8[{len(data)}]"), np.frombuffer(data, np.uint8))


def _cicp(coding: Coding) -> tuple[int, int, int, int] | None:
    primaries = [code for code, gamut in _CICP_PRIMARIES.items() if gamut == coding.gamut]
    transfers = [code for code, encoding in _CICP_TRANSFERS.items() if encoding == coding.encoding]
    return (primaries[0], transfers[0], 0, 1) if primaries and transfers else None  # RGB, full range


def _tag_dpx(spec: oiio.ImageSpec, coding: Coding) -> bool:
    video = (coding.gamut, coding.encoding) == (REC709, BT1886.encoding)
    transfers = {"log": "Logarithmic", "linear": "Linear"}
    spec.attribute("dpx:Transfer", "ITU-R 709-4" if video else transfers.get(coding.kind, "User defined"))
    spec.attribute("dpx:Colorimetric", "ITU-R 709-4" if coding.gamut == REC709 else "User defined")
    if coding.interop_id is None or spec.getattribute("dpx:UserData") is not None:
        return video
    _set_bytes(spec, "dpx:UserData", _DPX_USER_ID + coding.interop_id.encode().ljust(96, b"\0"))
    return True
