"""Transform IDs that name one transform, by the Academy's list of them, transforms.json."""

import re

from bake.amf.output_ids import short_id

_OLDER_NAMES = {  # without their versions
    "odt.academy.p3d65_709limit_48nits": "odt.academy.p3d65_rec709limited_48nits",
    "odt.academy.rec2020_100nits": "odt.academy.rec2020_p3d65limited_100nits_dim",
    "odt.academy.rec2020_rec709limited_100nits": "odt.academy.rec2020_rec709limited_100nits_dim",
    "odt.academy.p3d65_108nits_7.2nits_st2084": "rrtodt.academy.p3d65_108nits_7point2nits_st2084",
    "rrtodt.academy.p3d65_108nits_7.2nits_st2084": "rrtodt.academy.p3d65_108nits_7point2nits_st2084",
    "acesutil.unity": "csc.academy.unity",
    "aceslib.unity": "csc.academy.unity",
}
# Releases 1.0 to 1.3 renumbered the Academy's own transforms, and ACES 2 those of two cameras' makers.
_RENUMBERED = re.compile(
    r"(?!.*adx.*\.0\.[0-2]$)"  # the list has those as other transforms
    r"(?:(.*)\.a1\.(?:0\.[0-3]|1|1\.0)|(acescsc\..*)\.a1\.v1"
    r"|(csc\.(?:canon\..*|dji\..*|academy\.unity))\.a[12]\.v1)"
)


def id_key(transform_id: str) -> str:
    """Equal for IDs that are equivalent."""
    name = short_id(transform_id).lower()
    way = "inv" * name.startswith("inv")
    if (found := _RENUMBERED.fullmatch(name.removeprefix(way))) is None:
        return name
    name = next(filter(None, found.groups()))
    name = re.sub(r"^acescsc\.(?=[^.]+$)", "acescsc.academy.", name)
    name = re.sub(r"^odt\.(?=academy\.rec2020_\d000nits_15nits_)", "rrtodt.", name)
    return way + _OLDER_NAMES.get(name, name)
