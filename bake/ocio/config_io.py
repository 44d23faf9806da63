"""Opens and writes configs, and turns OpenColorIO's exceptions into messages."""

import copy
import logging
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple

import PyOpenColorIO as ocio

from bake import limits
from bake.errors import BakeError
from bake.formats.text import read_bytes, read_text
from bake.ocio.items import file_transforms, items
from bake.ocio.processors import FORWARD, content_id, inverted

ACES, XYZ = "aces_interchange", "cie_xyz_d65_interchange"
CONTEXT_VARIABLE = re.compile(r"\$\{(\w+)\}|\$(\w+)|%(\w+)%")
FAILURES = (ocio.Exception, ocio.ExceptionMissingFile, UnicodeDecodeError)
_OVERRIDES = ("OCIO_ACTIVE_DISPLAYS", "OCIO_ACTIVE_VIEWS", "OCIO_INACTIVE_COLORSPACES")


@contextmanager
def explained(problem: str) -> Iterator[None]:
    """Turn OpenColorIO's exceptions into a BakeError that starts with `problem`."""
    try:
        yield
    except FAILURES as error:
        raise BakeError(f"{problem}. OpenColorIO says: {' '.join(str(error).split())[:600]}") from error


@contextmanager
def naming(label: str, problem: str) -> Iterator[None]:
    """Like `explained`, and any BakeError then starts with `label`."""
    try:
        with explained(problem):
            yield
    except BakeError as error:
        raise BakeError(f"{label}: {error}") from error


@contextmanager
def undisturbed() -> Iterator[None]:
    """Hide the user's menu overrides, which are meant for another config, and OpenColorIO's remarks."""
    overrides = {name: os.environ.pop(name) for name in _OVERRIDES if name in os.environ}
    level = ocio.GetLoggingLevel()
    ocio.SetLoggingLevel(ocio.LOGGING_LEVEL_NONE)
    try:
        yield
    finally:
        ocio.SetLoggingLevel(level)
        os.environ.update(overrides)


def config_at(name: str) -> str:
    """A config's file or its ocio:// name. A folder stands for the config in it, as a build's does."""
    inside = (str(Path(name, *parts, "config.ocio")) for parts in (["configs"], []))
    if found := next(filter(os.path.isfile, (name, *inside)), name.startswith("ocio://") and name):
        return found
    raise BakeError(
        f"There is no config {name}. Name a .ocio or .ocioz file, a build's folder, or a built-in config "
        "such as ocio://studio-config-latest."
    )


def open_config(source: str | Path) -> ocio.Config:
    """A new copy of a config: a file, or a string that starts with ocio://."""
    if isinstance(source, Path):
        if not os.path.isfile(source):  # noqa: PTH113 (Path.is_file can raise)
            raise BakeError(f"There is no config file {source}. Paths start at the recipe's folder.")
        ocio.ClearAllCaches()  # LUT files are cached by path, and may have changed
    with explained(f"Cannot read the config {source}"), undisturbed():
        config = _from_file(source) if isinstance(source, Path) else ocio.Config.CreateFromFile(source)
    home = config.getWorkingDir()
    if config.getCurrentContext().resolveStringVar(home) != home:
        raise BakeError(f"OpenColorIO reads part of {home} as a variable. Move the config elsewhere.")
    return config


def _from_file(path: Path) -> ocio.Config:
    """OpenColorIO passes on whatever bytes it reads, and Python takes only UTF-8 from it."""
    data = b"" if path.suffix.lower() == ".ocioz" else read_bytes(path, limits.MAX_LUT_BYTES)
    if (count := data.count(b"!<ColorSpace>")) > limits.MAX_CONFIG_SPACES:
        raise BakeError(
            f"{path} has {count:,} colour spaces, and the limit is {limits.MAX_CONFIG_SPACES:,}. "
            "Split the config."
        )
    if (line := _first_legacy_line(data)) is None:
        return ocio.Config.CreateFromFile(str(path.absolute()))
    config = ocio.Config.CreateFromStream(read_text(path, limits.MAX_LUT_BYTES))
    config.setWorkingDir(str(path.absolute().parent))
    _warn_once(f"{path}, line {line}: this is not UTF-8, and is read as Windows-1252.")
    return config


def _first_legacy_line(data: bytes) -> int | None:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        if b"\0" not in data:  # or else it is UTF-16, which OpenColorIO converts
            return data.count(b"\n", 0, error.start) + 1
    return None


@cache
def _warn_once(message: str) -> None:
    logging.getLogger("bake").warning("warning: %s", message)


def copied(config: ocio.Config) -> ocio.Config:
    """A plain copy forgets that a config with no environment key sees every variable."""
    result = copy.deepcopy(config)
    result.setEnvironmentMode(config.getEnvironmentMode())
    return result


def validate(config: ocio.Config) -> None:
    """OpenColorIO's checks, except that a variable in a path need not be set yet: hosts set it for a shot."""
    trial = copied(config)
    trial.setActiveDisplays("")  # hosts pass over a name that is no display, such as Filmic's "None"
    for space in all_spaces(trial):
        space.setInteropID("")  # hosts do not mind an ID that is not also an alias
    paths = [*config.getSearchPaths(), *(step.getSrc() for step in file_transforms(items(config)))]
    for name in variables(*paths):
        if not is_set(config, name):
            trial.addEnvironmentVar(name, "unset")
    with undisturbed():
        trial.validate()


def is_set(config: ocio.Config, variable: str) -> bool:
    spelled = f"${{{variable}}}"
    return config.getCurrentContext().resolveStringVar(spelled) not in ("", spelled)


def version_of(config: ocio.Config) -> tuple[int, int]:
    return config.getMajorVersion(), config.getMinorVersion()


def variables(*texts: str) -> list[str]:
    return sorted({"".join(groups) for text in texts for groups in CONTEXT_VARIABLE.findall(text)})


def variables_read(
    config: ocio.Config, context: ocio.Context, load: Callable[[ocio.Context], ocio.Processor]
) -> dict[str, str]:
    """The variables that `load`'s processor depends on, with their values, found by changing each."""

    def content(context: ocio.Context) -> str | None:
        try:
            return content_id(load(context))
        except FAILURES:
            return None

    def is_read(name: str) -> bool:
        other = copy.deepcopy(context)
        other[name] = "no such value"
        return content(other) != content(context)

    return {
        name: context[name] for name in variables(config.serialize()) if name in context and is_read(name)
    }


def serialized(config: ocio.Config) -> str:
    text: str = config.serialize()
    if config.getEnvironmentMode() == ocio.ENV_ENVIRONMENT_LOAD_ALL:
        # With no environment key, a config sees every variable. The empty one written here hides them.
        return text.replace("environment:\n  {}\n", "", 1)
    return text


def all_spaces(config: ocio.Config) -> list[ocio.ColorSpace]:
    """Scene and display spaces, the inactive ones included."""
    return list(config.getColorSpaces(ocio.SEARCH_REFERENCE_SPACE_ALL, ocio.COLORSPACE_ALL))


def to_reference(space: ocio.ColorSpace) -> list[ocio.Transform]:
    """The steps from a space to its reference space, whichever way the config states them."""
    if (transform := space.getTransform(ocio.COLORSPACE_DIR_TO_REFERENCE)) is not None:
        return [transform]
    transform = space.getTransform(ocio.COLORSPACE_DIR_FROM_REFERENCE)
    return [] if transform is None else [inverted(transform)]


def all_views(config: ocio.Config, display: str) -> list[str]:
    """A display's own views and then its shared ones, the inactive ones included."""
    kinds = (ocio.VIEW_DISPLAY_DEFINED, ocio.VIEW_SHARED)
    return [view for kind in kinds for view in config.getViews(kind, display)]


class ViewDefinition(NamedTuple):
    """In the order in which `addDisplayView` and `addSharedView` take them."""

    transform: str
    space: str
    looks: str
    rule: str
    description: str

    def on(self, display: str) -> "ViewDefinition":
        """A shared view may take its colour space from the display's name."""
        return self._replace(space=display) if self.space == ocio.OCIO_VIEW_USE_DISPLAY_NAME else self

    def has_look(self, name: str) -> bool:
        return name.lower() in (look.strip(" +").lower() for look in re.split("[,:|]", self.looks))


def view_definition(config: ocio.Config, display: str, view: str) -> ViewDefinition:
    """With no display, a shared view's."""
    return ViewDefinition(
        config.getDisplayViewTransformName(display, view),
        config.getDisplayViewColorSpaceName(display, view),
        config.getDisplayViewLooks(display, view),
        config.getDisplayViewRule(display, view),
        config.getDisplayViewDescription(display, view),
    )


def through_view(
    config: ocio.Config, space: str, display: str, view: str, context: ocio.Context | None = None
) -> ocio.Transform:
    """OpenColorIO crashes as it inverts a view whose looks, such as "grade | ", fall back to none."""

    def is_missing(looks: str) -> bool:
        try:
            config.getProcessor(
                context or config.getCurrentContext(), ocio.LookTransform(space, space, looks), FORWARD
            )
        except FAILURES as error:
            return isinstance(error, ocio.ExceptionMissingFile)
        return False

    choices = [each.strip() for each in config.getDisplayViewLooks(display, view).split("|")]
    has_none = "" in choices and all(map(is_missing, choices[: choices.index("")]))
    return ocio.DisplayViewTransform(space, display, view, looksBypass=has_none and len(choices) > 1)


def view_space(config: ocio.Config, display: str, view: str) -> ocio.ColorSpace | None:
    """The colour space that a view ends in."""
    return config.getColorSpace(view_definition(config, display, view).on(display).space)
