"""Restates a config's transforms for profile 1, with the files that they need."""

import hashlib
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio

from bake.compile.config_files import Files, store
from bake.compile.version_1 import LutFile, Part, Speller, lut_file
from bake.config.search_paths import candidates, is_live
from bake.errors import BakeError
from bake.fit.chain import Matrix
from bake.formats.ops import to_ops
from bake.ocio.config_io import CONTEXT_VARIABLE, variables, variables_read
from bake.ocio.processors import FORWARD, ops_of

_READ = (
    ".3dl",
    ".cc",
    ".ccc",
    ".cdl",
    ".csp",
    ".cube",
    ".lut",
    ".spi1d",
    ".spi3d",
    ".spimtx",
    ".vf",
)  # by 1.1.1
_SHARERS = 4  # a table that more shots share is named in the config, and not copied for each


class FlatSteps:
    """`looks` are helpers that the result must have too. `baked` has the size of each file that is a bake."""

    def __init__(self, source: ocio.Config, any_space: str, baked: Mapping[str, int]) -> None:
        self._source, self._any_space, self._baked = source, any_space, baked
        self._speller, self._names = Speller(), dict[bytes, str]()
        self._chosen: dict[str, list[ocio.Transform]] = {}
        self.files: Files = {}
        self.sizes: dict[str, int] = {}
        self.looks: dict[tuple[str, int], ocio.Look] = {}
        self.warnings: list[str] = []

    @property
    def clamped_a_cdl(self) -> bool:
        return self._speller.clamped_a_cdl

    def of(self, steps: Sequence[ocio.Transform]) -> list[ocio.Transform]:
        result = []
        for is_named, group in groupby(steps, self._is_named):
            run = list(group)
            result += [op for step in run for op in self._named(step)] if is_named else self._opened(run)
        return result

    def _is_named(self, step: ocio.Transform) -> bool:
        """Whether it stays a name, which a variable may bear on."""
        if isinstance(step, ocio.ColorSpaceTransform):
            ends = [self._source.getColorSpace(name) for name in (step.getSrc(), step.getDst())]
            is_scene = all(end and end.getReferenceSpaceType() == ocio.REFERENCE_SPACE_SCENE for end in ends)
            return bool(variables(step.getSrc(), step.getDst())) or (is_scene and step.getDataBypass())
        if isinstance(step, ocio.FileTransform):
            return is_live(self._source, step.getSrc()) or bool(variables(step.getCCCId()))
        return isinstance(step, ocio.LookTransform) and not step.getSkipColorSpaceConversion()

    def _named(self, step: ocio.Transform) -> list[ocio.Transform]:
        if isinstance(step, ocio.ColorSpaceTransform):
            return [ocio.ColorSpaceTransform(step.getSrc(), step.getDst(), step.getDirection())]
        if isinstance(step, ocio.LookTransform):
            return [step]
        name = step.getSrc()
        if Path(name).suffix.lower() in _READ or not Path(name).suffix:
            is_best = step.getInterpolation() in (ocio.INTERP_TETRAHEDRAL, ocio.INTERP_BEST)
            lookup = ocio.INTERP_TETRAHEDRAL if is_best else ocio.INTERP_LINEAR
            self.warnings.append(
                f"{name} is left for a variable to choose, so it was not checked. OpenColorIO 1 reads "
                "fewer kinds of .cube, inverts no 3D LUT, and clamps a CDL only at its power."
            )
            return [ocio.FileTransform(name, step.getCCCId(), lookup, step.getDirection())]
        if str(step) not in self._chosen:
            self._chosen[str(step)] = self._for_each_value(step)
        return self._chosen[str(step)]

    def _opened(self, steps: list[ocio.Transform]) -> list[ocio.Transform]:
        source, group = self._source, ocio.GroupTransform(steps)
        if any(
            isinstance(step, ocio.ColorSpaceTransform | ocio.DisplayViewTransform | ocio.LookTransform)
            for step in steps
        ):
            context = source.getCurrentContext()
            for name in variables_read(
                source, context, lambda each: source.getProcessor(each, group, FORWARD)
            ):
                raise BakeError(
                    f"${name} would be frozen: profile 1 cannot refer to a view or a display space."
                )
        loaded = source.getProcessor(group)
        parts = self._speller.parts(ops_of(loaded.getOptimizedProcessor(ocio.OPTIMIZATION_LOSSLESS)))
        ops = [op for part in parts for op in self._written(part)]
        if sizes := [
            self._baked[name]
            for f in loaded.getProcessorMetadata().getFiles()
            if (name := Path(f).name) in self._baked
        ]:
            self.sizes |= {
                self._names[p.content]: min(sizes) for p in parts if isinstance(p, LutFile) and p.points
            }
        return ops

    def _written(self, part: Part) -> list[ocio.Transform]:
        if isinstance(part, Matrix):
            is_nothing = np.allclose(np.c_[part.matrix, part.offset], np.eye(3, 4), 0, 1e-12)
            return [] if is_nothing else to_ops(part)
        if not isinstance(part, LutFile):
            return [part]
        if part.content not in self._names:
            stem = "lattice" if part.points else "grade" if part.suffix == ".cc" else "curve"
            self._names[part.content] = store(self.files, stem, part.content, part.suffix).getSrc()
        return [part.named(self._names[part.content])]

    def _for_each_value(self, step: ocio.FileTransform) -> list[ocio.Transform]:
        """A file of several ops, which a variable chooses, becomes a small file for each op that varies.

        Files with other kinds of op get another look. Looks after "|" are tried while a file is missing.
        """
        variable, chains = self._chains(step)
        tables = Counter(part for parts in chains.values() for part in set(filter(_is_table, parts)))
        forms: dict[tuple[object, ...], dict[str, list[Part]]] = {}
        for value, parts in chains.items():
            form = tuple(
                part if _is_table(part) and tables[part] > _SHARERS else _kind(part) for part in parts
            )
            forms.setdefault(form, {})[value] = parts
        written = [self._form(variable, each) for each in forms.values()]
        if len(written) == 1:
            return written[0]
        names = []
        for index, ops in enumerate(written):
            new = ocio.Look(f"Part {len(self.looks) + 1} (not for use alone)", self._any_space)
            look = self.looks.setdefault((step.getSrc(), index), new)
            state = look.setTransform if step.getDirection() == FORWARD else look.setInverseTransform
            state(ocio.GroupTransform(ops))
            names.append(look.getName())
        return [
            ocio.LookTransform(
                self._any_space, self._any_space, " | ".join(names), direction=step.getDirection()
            )
        ]

    def _chains(self, step: ocio.FileTransform) -> tuple[str, dict[str, list[Part]]]:
        """The variable, and the parts for each value of it that leads to a file."""
        name = step.getSrc()
        found = list(CONTEXT_VARIABLE.finditer(name))
        if len(found) != 1 or not (paths := candidates(self._source, name)):
            raise BakeError(
                f"OpenColorIO 1 cannot read {name}, and its files cannot be listed to be rewritten. "
                "Convert them with `bake convert`, or have one variable in the file's name choose them."
            )
        before, after = map(re.escape, (name[: found[0].start()], name[found[0].end() :]))
        pattern, chains = re.compile(f".*/{before}([^/]*){after}"), dict[str, list[Part]]()
        for path in paths:
            if match := pattern.fullmatch(path.as_posix()):
                file = ocio.FileTransform(str(path), "", step.getInterpolation(), step.getDirection())
                ops = ops_of(self._source.getProcessor(file))
                ops = [op for last, op in pairwise([None, *ops]) if not _clears_alpha(last, op)]
                chains.setdefault(match[1], self._speller.parts(ops, small_cdls=True))
        return variables(name)[0], chains

    def _form(self, variable: str, chains: Mapping[str, list[Part]]) -> list[ocio.Transform]:
        columns = list(zip(*chains.values(), strict=True))
        varies = [len(set(map(_content, column))) > 1 for column in columns]
        if not any(varies):  # it still needs a file that other values lack
            columns, varies = [(Matrix(np.eye(3)),) * len(chains), *columns], [True, *varies]
        ops = []
        for column, is_own in zip(columns, varies, strict=True):
            if not is_own:
                ops += self._written(column[0])
                continue
            files = [
                part if isinstance(part, LutFile) else lut_file(".spimtx", *to_ops(part)) for part in column
            ]
            digest = hashlib.sha256(repr(list(chains)).encode())
            for file in files:
                digest.update(file.content)
            stem, suffix = f"each_{digest.hexdigest()[:12]}", files[0].suffix
            self.files |= {
                f"{stem}.{value}{suffix}": f.content for value, f in zip(chains, files, strict=True)
            }
            ops.append(files[0].named(f"{stem}.${{{variable}}}{suffix}"))
        return ops


def _clears_alpha(last: ocio.Transform | None, op: ocio.Transform) -> bool:
    """The power of 1 that follows a clamp in our bakes."""
    is_clamped = isinstance(last, ocio.RangeTransform) and last.getMinOutValue() >= 0
    return is_clamped and isinstance(op, ocio.ExponentTransform) and op.getValue() == [1] * 4


def _is_table(part: Part) -> bool:
    return isinstance(part, LutFile) and part.suffix != ".cc"


def _kind(part: Part) -> object:
    if isinstance(part, LutFile):
        return part.suffix, part.direction, part.interpolation
    return "matrix" if isinstance(part, Matrix) else str(part)


def _content(part: Part) -> object:
    if isinstance(part, Matrix):
        return part.matrix.tobytes(), part.offset.tobytes()
    return part.content if isinstance(part, LutFile) else str(part)
