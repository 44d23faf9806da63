"""A config's colour spaces, found by name or by a file's tags, and their conversions to ACES2065-1."""

import copy
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import PyOpenColorIO as ocio

from bake.errors import BakeError
from bake.formats.images import coding as codings
from bake.formats.images.coding import Coding
from bake.formats.images.interop import of_space
from bake.names import folded, match, quoted
from bake.ocio.aces_link import linked
from bake.ocio.camera_logs import LOGS
from bake.ocio.cameras import camera_space
from bake.ocio.config_io import ACES, all_spaces, explained, open_config
from bake.ocio.display_spaces import display_space
from bake.ocio.official import EXTRA_ROLES, studio
from bake.ocio.processors import ops_function, ops_of
from bake.reference.arrays import ColourFunction
from bake.reference.displays import DISPLAYS, Display

_OLDER_NAMES = {  # in configs from before interop IDs
    "lin_ap0_scene": (ACES, "ACES - ACES2065-1"),
    "lin_rec709_scene": ("lin_rec709", "Linear Rec.709", "Utility - Linear - sRGB"),
    "srgb_rec709_scene": ("srgb_texture", "Utility - sRGB - Texture"),
}


def own_name(config: ocio.Config, coding: Coding) -> str | None:
    """The config's name for a coding. Only whole names count: a guess would give wrong colour."""
    interop_id = coding.interop_id or coding.name
    found = map(config.getColorSpace, (interop_id, coding.name, *_OLDER_NAMES.get(interop_id, ())))
    return next((space.getName() for space in found if space), None)


def aces_name(config: ocio.Config) -> str:
    return ACES if config.hasRole(ACES) else own_name(config, codings.ACES) or ACES


@dataclass(frozen=True, eq=False)
class Space:
    """A colour space of `config`, or with no config, one that `coding` describes in full."""

    name: str
    coding: Coding
    config: ocio.Config | None = None

    @cached_property
    def encoding(self) -> str:
        """OpenColorIO's word for it: scene-linear, log, sdr-video, hdr-video, data and so on."""
        if self.config is None or self.coding.kind == "data":
            return self.coding.kind
        stated = self.config.getColorSpace(self.name).getEncoding()
        linear = not stated and self.config.isColorSpaceLinear(self.name, ocio.REFERENCE_SPACE_SCENE)
        return "scene-linear" if linear else stated

    @property
    def is_linear(self) -> bool:
        return self.encoding.endswith("linear")

    def ops(self, *, from_aces: bool = False) -> list[ocio.Transform]:
        """To ACES2065-1, or from it."""
        assert self.config is not None
        ends, way = (self.name, aces_name(self.config)), "from" if from_aces else "to"
        with explained(f'The colour space "{self.name}" cannot be converted {way} ACES2065-1'):
            return ops_of(self.config.getProcessor(*(ends[::-1] if from_aces else ends)))

    @cached_property
    def to_aces(self) -> ColourFunction:
        return self.coding.to_aces if self.config is None else ops_function(self.ops())

    @cached_property
    def from_aces(self) -> ColourFunction:
        return self.coding.from_aces if self.config is None else ops_function(self.ops(from_aces=True))


@dataclass(frozen=True, eq=False)
class Spaces:
    """`name` is the config's, for messages. A recipe's config has the official one as its `fallback`."""

    config: ocio.Config
    name: str
    fallback: bool = False

    @classmethod
    def for_recipe(
        cls, base: str | Path | None = None, displays: Iterable[Display] = (), source_input: str | None = None
    ) -> "Spaces":
        """Those of a base config, or else the official ones with the recipe's own displays."""
        if base is not None:
            return cls(linked(open_config(base), str(base), source_input).config, str(base), fallback=True)
        custom = [display for display in displays if display.name not in DISPLAYS]
        config = copy.deepcopy(studio()) if custom else studio()
        for display in custom:
            with explained(f'The display "{display.name}" needs another name'):
                config.addColorSpace(display_space(display))
        return cls(config, "The config", fallback=True)

    def names(self) -> dict[str, tuple[str, ...]]:
        """Each space's name, with its aliases and roles."""
        config = self.config
        spaces = {space.getName(): tuple(space.getAliases()) for space in all_spaces(config)}
        ours = self.fallback and config.getName() == studio().getName()
        for other, name in (*config.getRoles(), *(EXTRA_ROLES.items() if ours else ())):
            if (canonical := config.getCanonicalName(name)) in spaces:
                spaces[canonical] += (other,)
        return spaces

    def find(self, name: str) -> Space:
        """The space that `name` means: in any case, by alias or role, by a part, or by its camera."""
        # Image tags and defaults use the official names, which a base config need not have.
        is_official = self.fallback and studio().getCanonicalName(name) not in ("", *LOGS)
        if self.config.getColorSpace(name) is None and not (is_official and studio().getColorSpace(name)):
            name = self._matched(name)
        config = studio() if self.config.getColorSpace(name) is None else self.config
        space = config.getColorSpace(name)
        return Space(space.getName(), of_space(space), config)

    def _matched(self, name: str) -> str:
        """The cameras that we add come last, so that a part of a name keeps its meaning as they grow."""
        names = self.names()
        added = {each: log.aliases for each, log in LOGS.items() if self.fallback or each in names}
        whole = (each for each, aliases in added.items() if folded(name) in map(folded, (each, *aliases)))
        try:
            return match(name, {key: names[key] for key in names if key not in added}, "colour space")
        except BakeError:
            camera = next(whole, None) or camera_space(name)
            if camera and (self.fallback or self.config.getColorSpace(camera)):
                return camera
            if self.config.getMajorVersion() < 2 and "Aliases" in map(
                ocio.ColorSpace.getFamily, all_spaces(self.config)
            ):
                with suppress(BakeError):  # its aliases are spaces too, so a part of a name fits several
                    if (official := official_space(name).name) in names:
                        return official
            return match(name, added | names, "colour space")

    def doubt(self, name: str) -> str | None:
        """A gamut's name alone finds its linear space, where a log one may be meant."""
        space = self.find(name)
        assert space.config is not None
        family = space.config.getColorSpace(space.name).getFamily()
        if not space.is_linear or not family.startswith("Input") or "lin" in name.casefold():
            return None
        kin = [each for each in all_spaces(space.config) if each.getFamily() == family]
        logs = [each.getName() for each in kin if each.getEncoding() == "log"]
        logs = [each for each in logs if str(self.find(each).ops()[-1]) == str(space.ops()[-1])] or logs
        if not logs or space.config.getColorSpace(name) is not None:
            return None
        return f'"{name}" could be {quoted([space.name, *logs])}.'

    def working(self, name: str) -> Space:
        """The space that a look or a grade works in, where a wrong guess would go unseen."""
        if doubt := self.doubt(name):
            raise BakeError(f"The colour space {doubt} Give more of the name.")
        return self.colour(name)

    def colour(self, name: str) -> Space:
        if (space := self.find(name)).coding.kind == "data":
            raise BakeError(f'"{space.name}" holds data, not colour. Choose a colour space.')
        return space

    def tagged(self, coding: Coding) -> Space:
        """The space that a file's tags mean."""
        own = own_name(self.config, coding)
        if coding.gamut and (self.fallback or (not own and own_name(self.config, codings.ACES))):
            return Space(coding.name, coding)
        if coding.gamut and own:
            return Space(own, coding, self.config)
        if own or self.fallback:
            return self.colour(coding.name if self.fallback else str(own))
        raise BakeError(f'{self.name} has no "{coding.name}". Name one of its spaces with --input.')


@cache
def official_space(name: str) -> Space:
    return Spaces.for_recipe().find(name)


def space_of(name: str, to_aces: ocio.Transform) -> Space:
    """A space of its own, which is taken for a log one unless it is linear."""
    config = ocio.Config.CreateRaw()
    config.addColorSpace(ocio.ColorSpace(name="ACES2065-1"))
    config.setRole(ACES, "ACES2065-1")
    space = ocio.ColorSpace(name=name, toReference=to_aces)
    config.addColorSpace(space)
    is_linear = config.isColorSpaceLinear(name, ocio.REFERENCE_SPACE_SCENE)
    space.setEncoding("scene-linear" if is_linear else "log")
    config.addColorSpace(space)
    return Space(name, Coding(name, "linear" if is_linear else "log"), config)
