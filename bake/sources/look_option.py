"""The looks of `--look` and `--look-space`."""

from collections.abc import Sequence

from bake.sources.display_view import DisplayView
from bake.sources.look_choice import find_look
from bake.transforms.looks import working_spaces
from bake.transforms.transform import Transform


def chosen_looks(
    names: Sequence[str], space: str | None, view: DisplayView
) -> tuple[list[Transform], list[str]]:
    """The looks, and warnings. `space` is for those that are files."""
    looks = [find_look(name, view.spaces, view.plan, space) for name in names]
    files = [look for look in looks if look.files]
    doubtful = [look.name for look in files if space is None and working_spaces(look) == ["ACEScct"]]
    if not doubtful or view.lut_input in (None, "ACEScct"):
        return looks, []
    return looks, [
        f"warning: {', '.join(doubtful)} is applied in ACEScct. If it was graded on the camera's log, before "
        f'the show LUT, add --look-space "{view.lut_input}".'
    ]
