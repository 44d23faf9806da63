"""Puts images and sequences through a view."""

import threading
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from bake.errors import BakeError
from bake.formats.atomic import explaining
from bake.formats.images.coding import ACES, Coding
from bake.formats.images.read import Image, read_image, use_threads
from bake.formats.images.tags import read_tags
from bake.formats.images.write import output_format
from bake.imaging.pictures import Step, blaming_tag, scene_coding, straight_colours, write_colours
from bake.imaging.routes import Route
from bake.imaging.sequences import Frame
from bake.progress import Report, silent
from bake.reference.arrays import core_count

MAX_DEFAULT_JOBS = 8  # each holds a frame in memory


@dataclass
class Outcome:
    written: int = 0
    skipped: int = 0
    failures: dict[Frame, str] = field(default_factory=dict)
    notes: dict[str, list[Frame]] = field(default_factory=dict)  # each sentence, and the frames it is about
    warnings: dict[str, list[Frame]] = field(default_factory=dict)


class Renderer:
    """Renders frames, from any number of threads. `space` is the scene side: the output, for the inverse."""

    def __init__(self, route: Route, space: str | None, inverse: bool, file_format: str) -> None:
        self.route, self.inverse = route, inverse
        self.stop, self._decoding = threading.Event(), threading.Event()
        self._lock = threading.Lock()
        self._steps: dict[Coding, Step] = {}
        self._named = space is not None
        self._scene = None if space is None else route.named(space)
        if inverse and self._scene is None:
            self._scene = route.tagged(scene_coding(file_format))

    def prepare(self) -> None:
        """Load the view while the first frame is decoded. Any sooner, it would hold that up."""
        self._decoding.wait(0.25)
        with suppress(BakeError):  # `render` meets the same fault, and reports it
            self._step(self._scene or self.route.tagged(ACES))

    def _step(self, scene: Coding) -> Step:
        with self._lock:
            if scene not in self._steps:
                try:
                    self._steps[scene] = self.route.step(scene, named=self._named, inverse=self.inverse)
                except BakeError as error:
                    raise _RouteError(error) from error
            return self._steps[scene]

    def _scene_of(self, image: Image) -> tuple[Coding, str]:
        if self._scene is not None:
            return self._scene, "as given" if self._named else "the default"
        coding, reason = read_tags(image)
        with blaming_tag(image.path, coding):
            return self.route.tagged(coding), reason

    def _mismatch(self, image: Image) -> list[str]:
        """The inverse takes code values for the chosen display, whatever the file says."""
        display = self.route.display
        with suppress(BakeError):
            coding, reason = read_tags(image)
            differs = (coding.gamut, coding.encoding) != (display.gamut, display.encoding)
            if differs and display.gamut and reason.startswith("from"):
                return [
                    f"The input is {coding.name} ({reason}), but was read as {display.name}. Check --display."
                ]
        return []

    def render(self, frame: Frame, threads: int) -> tuple[str, list[str]]:
        """Write one frame. Returns a note on its colour spaces, and warnings."""
        image = read_image(frame.source, self._decoding.set)
        scene, reason = self._scene_of(image)
        source, result = (self.route.display, scene) if self.inverse else (scene, self.route.display)
        step = self._step(scene)

        def unless_stopped(block: NDArray[np.float32]) -> None:
            if self.stop.is_set():
                raise CancelledError
            step(block)

        colours = straight_colours(image, unless_stopped, source.limit, threads)
        warnings = write_colours(frame.output, colours, result, image)
        if self.inverse:
            return f"Input: {source.name}. Output: {scene.name} ({reason}).", self._mismatch(image) + warnings
        return f"Input: {scene.name} ({reason}).", warnings


class _RouteError(BakeError):
    """A fault of the view, which would fail every frame alike."""


def apply(
    frames: Sequence[Frame],
    route: Route,
    *,
    space: str | None = None,
    inverse: bool = False,
    skip_existing: bool = False,
    jobs: int | None = None,
    report: Report = silent,
) -> Outcome:
    """Render every frame that can be rendered. After Ctrl-C, each output is whole or absent."""
    renderer = Renderer(route, space, inverse, output_format(frames[0].output))
    wanted = [frame for frame in frames if not (skip_existing and _finished(frame))]
    outcome = Outcome(skipped=len(frames) - len(wanted))
    if len(wanted) > 1:  # one message at once, and not the same for every frame
        with explaining(folder := wanted[0].output.parent):
            folder.mkdir(parents=True, exist_ok=True)
    jobs = jobs or min(core_count(), MAX_DEFAULT_JOBS)
    with closing(_run(renderer, wanted, jobs)) as results:
        for done, (frame, future) in enumerate(results, 1):
            _record(outcome, frame, future)
            report(done, len(wanted), frame.output.name + " failed" * (frame in outcome.failures))
    return outcome


def _finished(frame: Frame) -> bool:
    """Frames appear whole, by a rename. An empty file is a render farm's placeholder."""
    try:
        return frame.output.is_file() and frame.output.stat().st_size > 0
    except OSError:
        return False


def _run(
    renderer: Renderer, frames: Sequence[Frame], jobs: int
) -> Generator[tuple[Frame, Future[tuple[str, list[str]]]], None, None]:
    """Threads are enough: the codecs, OpenColorIO and numpy all let go of the interpreter."""
    workers = max(min(jobs, len(frames)), 1)
    threads = jobs // workers
    use_threads(jobs if threads > 1 else 1)
    waiting, running = iter(frames), dict[Future[tuple[str, list[str]]], Frame]()

    def top_up() -> bool:
        for frame in islice(waiting, workers - len(running)):
            running[pool.submit(renderer.render, frame, threads)] = frame
        return bool(running)

    with ThreadPoolExecutor(workers) as pool:
        try:
            if top_up():
                renderer.prepare()
            while top_up():
                # With no timeout, Windows would not deliver Ctrl-C.
                for future in wait(running, timeout=0.25, return_when=FIRST_COMPLETED).done:
                    yield running.pop(future), future
        finally:
            renderer.stop.set()


def _record(outcome: Outcome, frame: Frame, future: Future[tuple[str, list[str]]]) -> None:
    try:
        note, warnings = future.result()
    except _RouteError:
        raise
    except BakeError as error:
        outcome.failures[frame] = str(error)
    except MemoryError:
        outcome.failures[frame] = f"{frame.source} does not fit in memory. Lower --jobs."
    else:
        outcome.written += 1
        outcome.notes.setdefault(note, []).append(frame)
        for warning in warnings:
            outcome.warnings.setdefault(warning, []).append(frame)
