"""OpenColorIO's profile versions, as users name them."""

from typing import Literal, TypeAlias, get_args

Profile: TypeAlias = tuple[int, int]
ProfileName: TypeAlias = Literal["1", "2.0", "2.1", "2.2", "2.3", "2.4"]
PROFILE_NAMES: tuple[ProfileName, ...] = get_args(ProfileName)
PROFILE, PROFILE_1 = (2, 1), (1, 0)  # builds are for the first, unless they are told otherwise


def profile_named(name: str) -> Profile:
    major, _, minor = name.partition(".")
    return int(major), int(minor or 0)


def profile_name(profile: Profile) -> str:
    return "1" if profile == PROFILE_1 else "{}.{}".format(*profile)


def as_profile_name(typed: object) -> str:
    """A recipe or a script may give a number, and 1.0 or 2 for "1" or "2.0"."""
    return {"1.0": "1", "1.1": "1", "2": "2.0"}.get(str(typed), str(typed))
