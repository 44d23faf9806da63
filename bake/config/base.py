"""Adds views to a copy of a studio's own config."""

from collections.abc import Sequence
from pathlib import Path

import PyOpenColorIO as ocio

from bake.compile.config_files import Files
from bake.config.dropin import UNTONEMAPPED, add_amf_ids, lower_space
from bake.config.new_keys import keep_menu
from bake.config.profile_1 import to_profile_2
from bake.config.search_paths import anchored, require_files, set_search_paths
from bake.config.view_transforms import BakedView, ViewWriter
from bake.errors import BakeError
from bake.names import quoted
from bake.ocio.aces_link import linked
from bake.ocio.config_io import ACES, XYZ, all_spaces, explained, open_config, to_reference, validate
from bake.ocio.display_spaces import display_space
from bake.ocio.known_displays import encodes_as, from_xyz, known_display
from bake.ocio.official import studio
from bake.ocio.processors import undone
from bake.recipe.plan import Plan
from bake.reference.displays import Display, standard_display

_XYZ_SPACE = "CIE XYZ-D65 (ocio-bake)"


class Base:
    """`config` is a copy that finds the original's LUTs from any folder. `notes` say what was chosen."""

    def __init__(self, plan: Plan) -> None:
        assert plan.base is not None
        self._name = name = str(plan.base)
        if Path(name).suffix.lower() in (".ocioz", ".zip"):
            raise BakeError(f"The base config {name} is an archive. Unzip it, and name its config.ocio.")
        config = open_config(plan.base)
        with explained(f"The base config {name} is not valid"):
            validate(config)
        self.notes = [f"The base config is {name}.", *require_files(config, name)]
        if config.getMajorVersion() < 2:
            self.notes += [f"{name} is profile 1. The copy is profile 2.", *to_profile_2(config)]
        self.config, note = linked(config, name, plan.recipe.source_input)
        self.notes += filter(None, [note])
        self._known = {menu: known_display(config, menu) for menu in config.getDisplaysAll()}
        self._typed = {view.name: [each.casefold() for each in view.spec.displays] for view in plan.views}
        if isinstance(plan.base, Path):
            set_search_paths(self.config, anchored(config))

    def add_views(self, files: Files, views: Sequence[BakedView]) -> None:
        """The base's default display, and each display's default view, stay as they are."""
        config, existing = self.config, list(self._known)
        to_aces = undone(to_reference(config.getColorSpace(ACES)))
        writer = ViewWriter(config, files, "", to_aces, self._from_xyz(to_aces))
        ordered, new_displays = bool(list(config.getActiveViews())), {}
        for view in views:
            writer.declare(view)
            places = []
            for display in view.displays:
                space, menus = _space_for(config, files, display, writer.from_xyz), self._menus(view, display)
                places.append(quoted(menus) or f'"{display.name}" (a new display)')
                if not menus:
                    new_displays[display.name] = True
                # Recipes and commands know the display by our name, so that one is there even if hidden.
                hidden = display.name.lower() not in map(str.lower, menus)
                if hidden and menus:
                    keep_menu(config, existing)
                for menu in menus + [display.name] * hidden:
                    # A display's own views come before its shared ones, so the first would be the default.
                    own_views = list(config.getViews(ocio.VIEW_DISPLAY_DEFINED, menu))
                    shortcut = ordered or bool(own_views) or menu not in existing
                    writer.show(view, display, menu, space, shortcut=shortcut)
            self.notes.append(f'The view "{view.name}" is on {", ".join(places)}.')
        if active := list(config.getActiveDisplays()):
            config.setActiveDisplays(_extended(active, list(new_displays)))
        if ordered:
            config.setActiveViews(_extended(list(config.getActiveViews()), [view.name for view in views]))
        add_amf_ids(config, views)

    def _menus(self, view: BakedView, display: Display) -> list[str]:
        """The base's displays that are named for `display`, or that the recipe names; or else act like it."""
        alike = [menu for menu, known in self._known.items() if known == display]
        named = [
            menu
            for menu in self._known
            if menu.casefold() == display.name.casefold()
            or standard_display(menu) == display
            or (menu in alike and menu.casefold() in self._typed.get(view.name, ()))
        ]
        return named or alike

    def _from_xyz(self, to_aces: Sequence[ocio.Transform]) -> list[ocio.Transform]:
        config = self.config
        if config.getDefaultSceneToDisplayViewTransform() is None:
            # The first view transform also converts between scene and display spaces, so it must be plain.
            plain = (
                studio().getViewTransform(UNTONEMAPPED).getTransform(ocio.VIEWTRANSFORM_DIR_FROM_REFERENCE)
            )
            steps = ocio.GroupTransform([*to_aces, plain])
            config.addViewTransform(ocio.ViewTransform(name=UNTONEMAPPED, fromReference=steps))
            if not config.hasRole(XYZ):
                config.addColorSpace(ocio.ColorSpace(ocio.REFERENCE_SPACE_DISPLAY, name=_XYZ_SPACE))
                config.setRole(XYZ, _XYZ_SPACE)
                hidden = filter(None, [config.getInactiveColorSpaces(), _XYZ_SPACE])
                config.setInactiveColorSpaces(", ".join(hidden))
            return []
        if (found := from_xyz(config)) is None:
            role = config.getColorSpace(XYZ)
            fault = f'the scene-referred "{role.getName()}" as its' if role else "no"
            raise BakeError(
                f"The base config {self._name} has {fault} {XYZ} role, and no standard display tells what "
                "its display reference is. Give that role a display colour space that is CIE XYZ-D65."
            )
        if not config.hasRole(XYZ):
            self.notes.append(f"{self._name} has no {XYZ} role. Its standard displays give the link to XYZ.")
        return found


def _space_for(config: ocio.Config, files: Files, display: Display, link: Sequence[ocio.Transform]) -> str:
    """The base's display colour space of that name, or a new one. `link` leads from XYZ to the reference."""
    added = f"{display.name} (ocio-bake)"
    for space in all_spaces(config):
        if space.getReferenceSpaceType() != ocio.REFERENCE_SPACE_DISPLAY:
            continue
        if space.getName() == added:
            return added
        # An alias may be loose: Blender's Display P3 answers to "P3-D65 - Display", whose gamma is 2.6.
        if space.getName().casefold() == display.name.casefold() or (
            space.hasAlias(display.name) and encodes_as(config, space, display)
        ):
            return display.name
    space = lower_space(display_space(display), files)
    if config.getCanonicalName(display.name):
        space.setName(added)
    space.clearAliases()
    steps = ocio.GroupTransform([*undone(link), space.getTransform(ocio.COLORSPACE_DIR_FROM_REFERENCE)])
    space.setTransform(steps, ocio.COLORSPACE_DIR_FROM_REFERENCE)
    config.addColorSpace(space)
    return str(space.getName())


def _extended(active: Sequence[str], names: Sequence[str]) -> str:
    for name in names:
        if set(name) & set(',"'):
            raise BakeError(
                f"Rename {name!r}: the base config's active lists cannot hold a comma or a quote."
            )
    return ", ".join(dict.fromkeys(f'"{name}"' if "," in name else name for name in (*active, *names)))
