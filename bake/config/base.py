"""Adds views to a copy of a studio's own config."""

from collections.abc import Sequence
from pathlib import Path

import PyOpenColorIO as ocio

from bake.config.displays import display_space, encoding
from bake.config.lowering import Files
from bake.config.source import ACES, XYZ, explained, inverted, open_config, require_role
from bake.config.views import BakedView, ViewWriter
from bake.errors import BakeError
from bake.reference.displays import Display


def open_base(name: str, folder: Path) -> ocio.Config:
    """A copy that finds the original's LUTs from any folder."""
    if name.lower().endswith(".ocioz"):
        raise BakeError(f"The base config {name} is an archive. Unzip it, and name its config.ocio.")
    config = open_config(name, folder)
    require_role(config, ACES, name)
    require_role(config, XYZ, name)
    if config.getMajorVersion() < 2:
        raise BakeError(
            f"The base config {name} is profile 1, which has no view transforms. Upgrade it to 2."
        )
    with explained(f"The base config {name} is not valid"):
        config.validate()
    if not name.startswith("ocio://"):
        _anchor_search_paths(config, (folder / name).parent.resolve())
    return config


def _anchor_search_paths(config: ocio.Config, home: Path) -> None:
    context = config.getCurrentContext()
    if context.resolveStringVar(str(home)) != str(home):
        raise BakeError(f"OpenColorIO reads part of {home} as a variable. Move the base config elsewhere.")
    paths = list(config.getSearchPaths()) or ["."]
    config.clearSearchPaths()
    for path in paths:
        resolved = context.resolveStringVar(path)
        # A leading variable that has no value here is taken to be a root that hosts will set.
        is_rooted = Path(resolved).is_absolute() or resolved.startswith(("$", "%"))
        config.addSearchPath(path if is_rooted else (home / path).as_posix())


def add_views(config: ocio.Config, files: Files, name: str, views: Sequence[BakedView]) -> None:
    """The base's default display and views stay as they are."""
    from_xyz = _xyz_to_display_reference(config, name)
    displays = list(dict.fromkeys(display for view in views for display in view.displays))
    defaults = {display: config.getDefaultView(display) for display in config.getDisplaysAll()}
    spaces = {display.name: _space_for(config, display, from_xyz) for display in displays}
    writer = ViewWriter(
        config,
        files,
        to_aces=[inverted(step) for step in _to_reference(config.getColorSpace(ACES))],
        from_xyz=from_xyz,
        spaces={display: space for display, space in spaces.items() if space != display},
    )
    for view in views:
        writer.declare(view)
        for display in view.displays:
            writer.show(view, display)
    _keep_menus(config, defaults, displays, views)


def _to_reference(space: ocio.ColorSpace) -> list[ocio.Transform]:
    if (transform := space.getTransform(ocio.COLORSPACE_DIR_TO_REFERENCE)) is not None:
        return [transform]
    transform = space.getTransform(ocio.COLORSPACE_DIR_FROM_REFERENCE)
    return [] if transform is None else [inverted(transform)]


def _xyz_to_display_reference(config: ocio.Config, name: str) -> list[ocio.Transform]:
    xyz = config.getColorSpace(XYZ)
    if xyz.getReferenceSpaceType() == ocio.REFERENCE_SPACE_DISPLAY:
        return _to_reference(xyz)
    raise BakeError(
        f"The {XYZ} role of {name} names a scene-referred space. Name one under display_colorspaces."
    )


def _space_for(config: ocio.Config, display: Display, from_xyz: Sequence[ocio.Transform]) -> str:
    """The base's display colour space of that name, or a new one."""
    found = config.getColorSpace(display.name)
    if found is not None and found.getReferenceSpaceType() == ocio.REFERENCE_SPACE_DISPLAY:
        return display.name
    space = display_space(display)
    if config.getCanonicalName(display.name):
        space.setName(f"{display.name} (ocio-bake)")
    for alias in list(space.getAliases()):
        if config.getCanonicalName(alias):
            space.removeAlias(alias)
    steps = [*map(inverted, reversed(from_xyz)), encoding(display)]
    space.setTransform(ocio.GroupTransform(steps), ocio.COLORSPACE_DIR_FROM_REFERENCE)
    config.addColorSpace(space)
    return space.getName()


def _keep_menus(
    config: ocio.Config, defaults: dict[str, str], displays: Sequence[Display], views: Sequence[BakedView]
) -> None:
    if active := list(config.getActiveDisplays()):
        config.setActiveDisplays(_extended(active, [display.name for display in displays]))
    if active := list(config.getActiveViews()):
        config.setActiveViews(_extended(active, [view.name for view in views]))


def _extended(active: Sequence[str], names: Sequence[str]) -> str:
    for name in names:
        if set(name) & set(',"'):
            raise BakeError(
                f"{name!r} needs another name: the base config's active lists cannot hold a comma or a quote."
            )
    return ", ".join(dict.fromkeys(f'"{name}"' if "," in name else name for name in (*active, *names)))
