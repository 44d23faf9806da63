"""The names by which Resolve sets up a monitor and labels its renders."""

from bake.reference.displays import Display

# From the list in Blackmagic's DCTL README. They name an encoding; the rendering is ours.
_TAGS = {
    "sRGB - Display": "sRGB_100nits_dim",
    "Rec.1886 Rec.709 - Display": "Rec709_100nits_dim",
    "P3-D65 - Display": "P3D65_48nits",
    "Rec.2100-HLG - Display": "Rec2020_1000nits_15nits_HLG",
    "Rec.2100-PQ - Display": "Rec2020_{}nits_15nits_ST2084",
    "ST2084-P3-D65 - Display": "P3D65_{}nits_15nits_ST2084",
}


def output_tag(display: Display, nits: float) -> str | None:
    tag = _TAGS.get(display.name)
    return tag and tag.format(1000 if nits <= 1000 else 2000 if nits <= 2000 else 4000)
