"""A config of profile 2 as one of profile 1, which has only colour spaces, looks, roles and views."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import numpy as np
import PyOpenColorIO as ocio

from bake.config.flat_steps import FlatSteps
from bake.names import counted
from bake.ocio.config_io import FAILURES, ViewDefinition, all_spaces, all_views, naming, view_definition
from bake.ocio.items import LOOK, NAMED, SPACE, VIEW_TRANSFORM, Item
from bake.ocio.processors import FORWARD, INVERSE, colour_function, flat

# Version 1's GPU path is one small 3D LUT over the input's allocation. For linear light, these are its lowest
# and highest stop, and the offset that puts 0 on the lowest.
LINEAR_ALLOCATION = (-8.0, 9.0, 2.0**-8)


class Flattened:
    """`source` finds all its files, and holds only ops that the target for profile 1 has."""

    def __init__(self, source: ocio.Config, baked: Mapping[str, int]) -> None:
        self._source, self.config = source, ocio.Config()
        self._view_spaces: dict[tuple[str, str], str] = {}
        spaces = all_spaces(source)
        self._any_space = next((each for each in spaces if not each.isData()), spaces[0]).getName()
        self.steps = FlatSteps(source, self._any_space, baked)
        self._settings()
        for space in spaces:
            self._space(space)
        named = list(source.getNamedTransforms(ocio.NAMEDTRANSFORM_ALL))
        for each in named:
            self._named_transform(each)
        for role, name in source.getRoles():
            self.config.setRole(role, source.getCanonicalName(name) or name)
        for look in source.getLooks():
            self._look(look)
        self._displays()
        self._aliases([*spaces, *named])
        for look in self.steps.looks.values():
            self.config.addLook(look)
        self.losses = list(self._losses(len(named)))

    def _settings(self) -> None:
        source, config = self._source, self.config
        config.setVersion(1, 0)
        config.setDescription(source.getDescription())
        config.setDefaultLumaCoefs(source.getDefaultLumaCoefs())
        config.setStrictParsingEnabled(source.isStrictParsingEnabled())
        config.setEnvironmentMode(source.getEnvironmentMode())
        for name in source.getEnvironmentVarNames():
            config.addEnvironmentVar(name, source.getEnvironmentVarDefault(name))
        rules = source.getFileRules()
        config.setRole("default", source.getCanonicalName(rules.getColorSpace(rules.getNumEntries() - 1)))

    def _state(self, item: Item, chain: Sequence[Item]) -> None:
        """Give it the chain's steps. Both ways are stated, since version 1 inverts few of them well."""
        for direction, order in ((FORWARD, 1), (INVERSE, -1)):
            steps = [op for each in chain[::order] for op in flat(each.transform(direction))]
            is_given = all(direction in each.stated() or not each.stated() for each in chain)
            with (
                naming(f"The {item.label}", "it cannot be written for profile 1"),
                suppress(*() if is_given else (ocio.Exception,)),  # the source has no inverse
            ):
                if ops := self.steps.of(steps):
                    item.state(direction, ops[0] if len(ops) == 1 else ocio.GroupTransform(ops))

    def _to_display(self) -> list[Item]:
        default = self._source.getDefaultSceneToDisplayViewTransform()
        return [Item(VIEW_TRANSFORM, default)] if default else []

    def _space(self, original: ocio.ColorSpace) -> None:
        space = _like(original, original.getName())
        is_display = (
            original.getReferenceSpaceType() == ocio.REFERENCE_SPACE_DISPLAY and not original.isData()
        )
        self._state(Item(SPACE, space), [*self._to_display() * is_display, Item(SPACE, original)])
        if not (original.isData() or original.getAllocationVars()):
            self._allocate(space, original.getEncoding())
        self.config.addColorSpace(space)

    def _allocate(self, space: ocio.ColorSpace, encoding: str) -> None:
        ops = flat(Item(SPACE, space).transform(FORWARD))
        is_matrix = all(isinstance(op, ocio.MatrixTransform) for op in ops)
        if encoding.endswith("linear") or (is_matrix and not encoding):
            space.setAllocation(ocio.ALLOCATION_LG2)
            space.setAllocationVars(LINEAR_ALLOCATION)
        elif encoding == "log":  # ACEScc's black is under 0
            with suppress(*FAILURES):
                encode = self._source.getProcessor("scene_linear", space.getName())
                space.setAllocationVars(
                    [float(np.clip(colour_function(encode)(np.zeros((1, 3))).min(), -0.5, 0)), 1]
                )

    def _named_transform(self, named: ocio.NamedTransform) -> None:
        """A colour space that gives the same pixels, if the other end is scene_linear."""
        space = ocio.ColorSpace(
            name=named.getName(), family=named.getFamily(), description=named.getDescription()
        )
        turned = ocio.ColorSpace(
            fromReference=named.getTransform(INVERSE), toReference=named.getTransform(FORWARD)
        )
        linear = self._source.getColorSpace("scene_linear")
        self._state(Item(SPACE, space), [Item(SPACE, each) for each in (linear, turned) if each])
        self.config.addColorSpace(space)

    def _look(self, original: ocio.Look) -> None:
        space = original.getProcessSpace()
        space = self._source.getCanonicalName(space) or space  # 1.1.1 takes no role here
        look = ocio.Look(original.getName(), space, description=original.getDescription())
        self._state(Item(LOOK, look), [Item(LOOK, original)])
        if not Item(LOOK, look).stated():
            look.setTransform(ocio.MatrixTransform())
        self.config.addLook(look)

    def _displays(self) -> None:
        source, config = self._source, self.config
        for display in source.getDisplaysAll():
            for view in all_views(source, display):
                found = view_definition(source, display, view).on(display)
                config.addDisplayView(display, view, self._view_space(display, view, found), found.looks)
        # With no active list, version 1 sorts displays by name, and the first is the default.
        config.setActiveDisplays(
            ", ".join(name for name in source.getDisplays() if not set(name) & set(',:"'))
        )
        config.setActiveViews(
            ", ".join(name for name in source.getActiveViews() if not set(name) & set(',:"'))
        )

    def _view_space(self, display: str, view: str, found: ViewDefinition) -> str:
        """The colour space that is the whole view."""
        source, key = self._source, (found.transform, found.space)
        end, transform = source.getColorSpace(found.space), source.getViewTransform(found.transform)
        if end and (end.isData() or not found.transform):
            return str(end.getName())
        if key not in self._view_spaces:
            if transform is None:  # a named transform stands in its place, or in the colour space's
                chain = [Item(NAMED, source.getNamedTransform(found.transform or found.space))]
            else:
                is_display = transform.getReferenceSpaceType() == ocio.REFERENCE_SPACE_DISPLAY
                chain = [*self._to_display() * is_display, Item(VIEW_TRANSFORM, transform)]
            name = f"{view} on {display}"
            while source.getCanonicalName(name):
                name += " (view)"
            space = ocio.ColorSpace(name=name, family="Views", description=found.description)
            self._state(Item(SPACE, space), chain + [Item(SPACE, end)] * bool(end))
            self.config.addColorSpace(space)
            self._view_spaces[key] = name
        return self._view_spaces[key]

    def _aliases(self, owners: Sequence[ocio.ColorSpace | ocio.NamedTransform]) -> None:
        """Each is a colour space, as in the ACES 1 configs."""
        config = self.config
        plain = (each for each in all_spaces(config) if not (each.isData() or Item(SPACE, each).stated()))
        reference = next((each.getName() for each in plain), None)
        for owner in owners:
            real = config.getColorSpace(owner.getName())
            for name in owner.getAliases():
                real.setEqualityGroup(real.getEqualityGroup() or real.getName())
                alias = _like(real, name)
                alias.setFamily("Aliases")
                alias.setDescription(f"Another name for {real.getName()}")
                for way, transform in Item(SPACE, real).stated().items():
                    by_name = reference and ocio.ColorSpaceTransform(reference, real.getName(), way)
                    Item(SPACE, alias).state(way, by_name or transform)
                config.addColorSpace(alias)

    def _losses(self, named: int) -> Iterator[str]:
        source = self._source
        had = {
            "file rules": source.getFileRules().getNumEntries() > 1,
            "viewing rules": source.getViewingRules().getNumEntries(),
            "inactive colour spaces": source.getInactiveColorSpaces(),
            "virtual display": list(source.getVirtualDisplayViews(ocio.VIEW_SHARED)),
            "encodings": any(space.getEncoding() for space in all_spaces(source)),
        }
        if lost := [name for name, present in had.items() if present]:
            yield f"Lost in profile 1: {', '.join(lost)}. Set each file's colour space by hand."
        yield "In profile 1, each view and alias is a colour space too, and a NaN pixel stays NaN."
        if named:
            yield f"{counted(named, 'named transform')} became colour spaces. Pair each with scene_linear."
        if self.steps.clamped_a_cdl:
            yield "In profile 1, a shot's CDL clamps negative values where its power is not 1."
        yield from dict.fromkeys(self.steps.warnings)


def _like(original: ocio.ColorSpace, name: str) -> ocio.ColorSpace:
    return ocio.ColorSpace(
        name=name,
        family=original.getFamily(),
        equalityGroup=original.getEqualityGroup(),
        description=original.getDescription(),
        bitDepth=original.getBitDepth(),
        isData=original.isData(),
        allocation=original.getAllocation(),
        allocationVars=original.getAllocationVars(),
    )
