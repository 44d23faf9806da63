"""What shots, their view, their look and their variable are called."""

import re
import sys
import unicodedata
from collections.abc import Container
from pathlib import PurePath

from bake.errors import BakeError
from bake.names import CONTROL

VIEW = "Shot"  # in the config, one view stands for every shot's
LOOK = "Shot grade"
KNOWN_LOOK = "Shot grade (strict)"  # fails for an unknown shot, where LOOK is asked not to
VARIABLE = "SHOT"
DEFAULT = "default"  # stands for the neutral analysis, when the variable is not set
UNLISTED = "shot-grade-by-another-name"  # the id in the file of a name that works, and is no shot of its own

_SAFE = re.compile(r"[A-Za-z0-9]([A-Za-z0-9_.-]{0,62}[A-Za-z0-9_-])?")
_DEVICE = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9])(\..*)?", re.IGNORECASE)
_NOT_IN_A_FILE = re.compile(r"""[/\\:*?"<>|$%]""")
_LONGEST_BYTES = 200
_MEDIA = re.compile(
    r"(?<=.)(?:[._]?(?:\[\d+-\d+\]|#+|%0?\d*d))?\.(?:mov|mp4|m4v|mxf|avi|mts|r3d|ari|arx|braw|crm|nev|cine|dng"
    r"|exr|dpx|cin|tiff?|png|jpe?g)$",
    re.IGNORECASE,
)
# What follows or leads a shot's name in a file's or a clip's: a version, a plate's element, a kind of file.
_ELEMENTS = r"bg|fg|mg|pl|mp|el|cp|src|ref|plate|main|comp|layer|l(?=\d)"
_KINDS = "cdl|cc|grade|lut|look|amf"
_TAIL = re.compile(
    rf"(?<=[^\W_])[_. -](?:v\d+|(?:{_ELEMENTS})(?:_?\d{{1,2}}[a-z]?)?|{_KINDS})$",
    re.IGNORECASE,
)
_HEAD = re.compile(rf"^(?:{_KINDS})[_. -](?=[^\W_])", re.IGNORECASE)
_SHOT_WORD = re.compile(r"(?<![\w-])(?=[\w-]{0,30}?[^\W\d_])(?=[\w-]{0,30}?\d{3})[^\W_][\w-]*(?<!-)")


def as_file_name(name: str) -> str:
    """Without the star that marks a circled take, and with _ for a mark such as the stroke in 12A/3."""
    name = name.strip("* ") or name
    return name[:1] + _NOT_IN_A_FILE.sub("_", name[1:])


def without_media_suffix(name: str) -> str:
    return _MEDIA.sub("", name[:1000]) + name[1000:]


def trimmed(name: str) -> str:
    """The shot in "sh010_bg01_v002.mov", "grade_sh010" or "VFX sh010, remove the rig"."""
    name = without_media_suffix(name.strip("* "))
    name = found[0] if " " in name and (found := _SHOT_WORD.search(name)) else name
    while (shorter := _TAIL.sub("", name)) != name:
        name = shorter
    return _HEAD.sub("", name)


def shots_in_path(path: PurePath, known: Container[str]) -> list[str]:
    """The known names among the words of a file's name, or else its nearest folder's. Longest first."""
    for part in (unicodedata.normalize("NFC", each) for each in reversed(path.parts)):
        edges = [0, *(edge for gap in re.finditer(r"[\W_]", part) for edge in gap.span()), len(part)][:64]
        found = {part[start:end] for start in edges for end in edges if part[start:end] in known}
        if found := found - {""}:
            return sorted(found, key=lambda name: (-len(name), name))
    return []


def check_name(name: str) -> None:
    """A shot's name is a file's name, and a value of $SHOT that OpenColorIO must take as it stands."""
    if not _SAFE.fullmatch(name):
        raise BakeError(
            f"{name!r} cannot be a shot's name. Use up to 64 of A-Z, a-z, 0-9, _, - and ., "
            "starting with a letter or digit, and not ending with a dot."
        )
    if name.lower() == DEFAULT:
        raise BakeError(f'"{name}" stands for the shot when $SHOT is not set. Choose another name.')
    if _DEVICE.fullmatch(name):
        raise BakeError(f'Windows cannot have a file called "{name}". Choose another name for the shot.')


def check_graded_name(name: str) -> None:
    """Looser than `check_name`, since editorial chooses these: spaces, brackets and accents are kept."""
    if found := _NOT_IN_A_FILE.search(name) or CONTROL.search(name):
        fault = f"has {found[0]!r}, which OpenColorIO cannot have in a file's name"
    elif name.encode(sys.getfilesystemencoding(), "ignore").decode(sys.getfilesystemencoding()) != name:
        fault = "cannot be a file's name in this locale (a UTF-8 one has room for it)"
    elif len(name.encode()) > _LONGEST_BYTES:
        fault = f"is longer than {_LONGEST_BYTES} bytes"
    elif name.startswith(".") or _DEVICE.fullmatch(name):
        fault = "cannot be a file's name on every system"
    elif name.lower() == DEFAULT:
        fault = f"stands for an unset ${VARIABLE}"
    else:
        return
    raise BakeError(
        f"The shot's name {name[:80]!r} {fault}. Trim it with `pattern`, or choose another `name`."
    )
