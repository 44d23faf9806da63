"""Compiles for a config: ops go in its text, and tables and bakes in files beside it."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TypeAlias

import numpy as np
import PyOpenColorIO as ocio

from bake.code_hash import code_hash
from bake.compile.baker import Baker
from bake.compile.lowering import lowered
from bake.errors import BakeError
from bake.fit.chain import Curves
from bake.formats.clf import write_clf, write_ctf
from bake.formats.ops import FORWARD, TABLES, to_ops
from bake.formats.profiles import PROFILE, Profile
from bake.formats.targets import FORMATS, config_target
from bake.ocio.config_io import variables
from bake.ocio.processors import content_id, inverted, mapped
from bake.reference.arrays import Colours
from bake.transforms.steps import Render, Step

Files: TypeAlias = dict[str, bytes]


def store(files: Files, stem: str, content: bytes, suffix: str = ".clf") -> ocio.FileTransform:
    """Add a LUT to `files`, under a name that changes when its content does."""
    name = f"{stem}.{hashlib.sha256(content).hexdigest()[:12]}{suffix}"
    files[name] = content
    return ocio.FileTransform(name)


def lower(transform: ocio.Transform, files: Files, profile: Profile = PROFILE) -> ocio.Transform:
    """The same mathematics in what the profile has, with its tables moved to `files`. It bakes nothing."""

    def held(op: ocio.Transform) -> ocio.Transform:
        ops = [
            _stored(each, files) if isinstance(each, TABLES) else each
            for each in lowered(op, config_target(profile))
        ]
        return ops[0] if len(ops) == 1 else ocio.GroupTransform(ops)

    return mapped(transform, held)


def _stored(lut: ocio.Transform, files: Files) -> ocio.Transform:
    forward = lut if lut.getDirection() == FORWARD else inverted(lut)
    if isinstance(lut, ocio.Lut3DTransform):
        file = store(files, "look", write_clf([forward]))
    elif FORMATS[".clf"].has(forward):
        file = store(files, "curve", _curve(lut.getData().tobytes(), lut.getInputHalfDomain()))
    else:
        file = store(files, "curve", write_ctf([forward]), ".ctf")
    file.setDirection(lut.getDirection())
    return file


@lru_cache(maxsize=16)  # several spaces and views share each long table
def _curve(table: bytes, is_half: bool) -> bytes:
    return write_clf(to_ops(Curves(np.frombuffer(table, np.float32).reshape(-1, 3).astype(float), is_half)))


@dataclass
class ConfigBaker(Baker):
    """Each bake is a file. `stored` gives the content of one that an earlier run made.

    `views` names the file of a rendering that the caller will bake. Without it, that is baked here.
    """

    files: Files = field(default_factory=dict)
    stored: Callable[[str], bytes | None] = lambda name: None
    views: Callable[[Render], str] | None = None
    baked: list[str] = field(default_factory=list)  # the other files' names, in order of use

    def transform(self, ops: Sequence[Step], colours: Callable[[], Colours]) -> ocio.Transform:
        assert self.target.profile is not None
        held = self.ops(ops, colours)
        return lower(
            held[0] if len(held) == 1 else ocio.GroupTransform(held), self.files, self.target.profile
        )

    def rendered(self, step: Render) -> list[ocio.Transform]:
        if self.views:
            return [ocio.FileTransform(self.views(step))]
        return [store(self.files, "look", write_clf(super().rendered(step)))]

    def fitted(self, steps: Sequence[Step], colours: Colours) -> list[ocio.Transform]:
        if names := variables(*map(str, steps)):
            raise BakeError(
                f"${names[0]} would be frozen into a baked LUT. "
                "Move the op that uses it out from between the newer ops."
            )
        settings = [
            content_id(self.load(ocio.GroupTransform(list(steps)))),
            self.size,
            self.quality,
            code_hash(),
        ]
        key = hashlib.sha256(repr(settings).encode() + colours.tobytes())
        self.baked.append(name := f"fitted_{key.hexdigest()[:12]}.clf")
        if name not in self.files:
            self.files[name] = self.stored(name) or write_clf(super().fitted(steps, colours))
        return [ocio.FileTransform(name)]
