"""Puts images and sequences through a view."""

import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bake.errors import BakeError
from bake.formats.atomic import explaining
from bake.formats.images.coding import ACES, Coding
from bake.formats.images.read import Image, read_image, use_threads
from bake.formats.images.storage import AS_INPUT, Storage
from bake.formats.images.tags import read_tags
from bake.formats.images.write import output_format
from bake.ocio.config_io import explained
from bake.ocio.processors import processor
from bake.ocio.spaces import Space
from bake.plates.images import Step, in_place, scene_coding, straight_colours, write_colours
from bake.plates.input_space import beside_sidecar, how_read, input_space, read_otherwise
from bake.plates.sequences import Frame
from bake.progress import Report, silent
from bake.reference.arrays import core_count
from bake.sources.pipeline import Pipeline

MAX_DEFAULT_JOBS = 8  # each holds a frame in memory


_Result: TypeAlias = Future[tuple[str, list[str]]]


class Batch(NamedTuple):
    """Frames that share a pipeline. With a `shot`, a fault in that stops no other batch."""

    frames: Sequence[Frame]
    pipeline: Callable[[], Pipeline]
    shot: str | None = None


@dataclass
class Outcome:
    written: int = 0
    skipped: int = 0
    failures: dict[Frame, str] = field(default_factory=dict)
    notes: dict[str, list[Frame]] = field(default_factory=dict)  # each sentence, and the frames it is about
    warnings: dict[str, list[Frame]] = field(default_factory=dict)


class Renderer:
    """Renders frames, from any number of threads."""

    def __init__(
        self, pipeline: Pipeline, file_format: str, layer: str | None, storage: Storage, stop: threading.Event
    ) -> None:
        self.pipeline, self._view = pipeline, pipeline.view
        self._layer, self._storage = layer, storage.checked(file_format)
        self.stop, self._decoding = stop, threading.Event()
        self._lock = threading.Lock()
        self._steps: dict[Coding, Step] = {}
        self._scene = pipeline.given_space  # for the inverse, that of the output
        if pipeline.inverse and self._scene is None:
            self._scene = self._view.spaces.tagged(scene_coding(file_format))

    def prepare(self) -> None:
        """Load the view while the first frame is decoded. Any sooner, it would hold that up."""
        self._decoding.wait(0.25)
        with suppress(BakeError):  # `render` meets the same fault, and reports it
            self._step(self._scene or self._view.spaces.tagged(ACES))

    def _step(self, scene: Space) -> Step:
        with self._lock:
            if scene.coding not in self._steps:
                try:
                    self._steps[scene.coding] = _loaded(replace(self.pipeline, given_space=scene))
                except BakeError as error:
                    raise _PipelineError(error) from error
            return self._steps[scene.coding]

    def _scene_of(self, image: Image) -> tuple[Space, str]:
        pipeline, spaces = self.pipeline, self._view.spaces
        if self._scene is None:
            return input_space(image, spaces)
        reason = pipeline.space_reason if pipeline.given_space else "the default"
        if pipeline.inverse or reason == Pipeline.space_reason:
            return self._scene, reason
        return beside_sidecar(image, spaces, self._scene, reason, presumed=pipeline.space_is_a_default)

    def _mismatch(self, image: Image) -> list[str]:
        """The inverse takes code values for the chosen display, whatever the file says."""
        display = self._view.coding
        with suppress(BakeError):
            coding, reason, stated = read_tags(image)
            differs = (coding.gamut, coding.encoding) != (display.gamut, display.encoding)
            if differs and display.gamut and stated:
                return [
                    f"The input is {coding.name} ({reason}), but was read as {display.name}. Check --display."
                ]
        return []

    def render(self, frame: Frame, threads: int) -> tuple[str, list[str]]:
        """Write one frame. Returns a note on its layer and colour spaces, and warnings."""
        image = read_image(frame.source, self._layer, self._decoding.set)
        space, reason = self._scene_of(image)
        step, scene, display = self._step(space), space.coding, self._view.coding
        source, result = (display, scene) if self.pipeline.inverse else (scene, display)

        def unless_stopped(block: NDArray[np.float32]) -> None:
            if self.stop.is_set():
                raise CancelledError
            step(block)

        colours = straight_colours(image, unless_stopped, source.limit, threads)
        warnings = write_colours(frame.output, colours, result, image, self._storage)
        if self.pipeline.inverse:
            taken = how_read(image, source.name, "the display")
            return f"Input: {taken}. Output: {scene.name} ({reason}).", self._mismatch(image) + warnings
        if self._view.plan is None or self._view.plan.source:  # there is a config that hosts load
            warnings += read_otherwise(image, space, reason, self._view.spaces.config)
        return f"Input: {how_read(image, scene.name, reason)}.", warnings


def _loaded(pipeline: Pipeline) -> Step:
    transform = pipeline.transform
    if transform.ops is None:
        transform(np.zeros((1, 3)))  # a fault shows here, and threads find the tables made
        return in_place(transform)
    with explained(f'Cannot load "{pipeline.view.name}"'):
        return processor(transform.ops).getDefaultCPUProcessor().applyRGB


class _PipelineError(BakeError):
    """A fault of the view, which would fail every frame alike."""


def apply(
    batches: Sequence[Batch],
    *,
    layer: str | None = None,
    storage: Storage = AS_INPUT,
    skip_existing: bool = False,
    jobs: int | None = None,
    report: Report = silent,
) -> Outcome:
    """Render every frame that can be rendered. After Ctrl-C, each output is whole or absent."""
    file_format, stop = output_format(batches[0].frames[0].output), threading.Event()
    storage.checked(file_format)
    wanted = [
        [frame for frame in each.frames if not (skip_existing and _finished(frame))] for each in batches
    ]
    total = sum(map(len, wanted))
    outcome = Outcome(skipped=sum(len(batch.frames) for batch in batches) - total)
    if total > 1:  # one message at once, and not the same for every frame
        with explaining(folder := next(filter(None, wanted))[0].output.parent):
            folder.mkdir(parents=True, exist_ok=True)

    def tasks() -> Iterator[tuple[Renderer, Frame]]:
        """A shot's view is loaded when its turn comes, and freed after its last frame."""
        for batch, frames in zip(batches, wanted, strict=True):
            try:
                renderer = Renderer(batch.pipeline(), file_format, layer, storage, stop) if frames else None
            except BakeError as error:
                if batch.shot is None:
                    raise
                outcome.failures |= dict.fromkeys(frames, f"{batch.shot}: {error}")
                continue
            yield from ((renderer, frame) for frame in frames if renderer)

    with closing(_run(tasks(), total, jobs or min(core_count(), MAX_DEFAULT_JOBS), stop)) as results:
        for frame, future in results:
            _record(outcome, frame, future, is_alone=batches[0].shot is None)
            label = frame.output.name + " failed" * (frame in outcome.failures)
            report(outcome.written + len(outcome.failures), total, label)
    return outcome


def _finished(frame: Frame) -> bool:
    """Frames appear whole, by a rename. An empty file is a render farm's placeholder."""
    try:
        return frame.output.is_file() and frame.output.stat().st_size > 0
    except OSError:
        return False


def _run(
    tasks: Iterator[tuple[Renderer, Frame]], count: int, jobs: int, stop: threading.Event
) -> Generator[tuple[Frame, _Result], None, None]:
    """Threads are enough: the codecs, OpenColorIO and numpy all let go of the interpreter."""
    workers = max(min(jobs, count), 1)
    threads = jobs // workers
    use_threads(jobs if threads > 1 else 1)
    running: dict[_Result, Frame] = {}

    def top_up() -> list[Renderer]:
        started = list(islice(tasks, workers - len(running)))
        running.update({pool.submit(renderer.render, frame, threads): frame for renderer, frame in started})
        return [renderer for renderer, _ in started]

    with ThreadPoolExecutor(workers) as pool:
        try:
            for renderer in top_up()[:1]:
                renderer.prepare()
            while top_up() or running:
                # With no timeout, Windows would not deliver Ctrl-C.
                for future in wait(running, timeout=0.25, return_when=FIRST_COMPLETED).done:
                    yield running.pop(future), future
        finally:
            stop.set()


def _record(outcome: Outcome, frame: Frame, future: _Result, *, is_alone: bool) -> None:
    try:
        note, warnings = future.result()
    except BakeError as error:
        if is_alone and isinstance(error, _PipelineError):
            raise
        outcome.failures[frame] = str(error)
    except MemoryError:
        outcome.failures[frame] = f"{frame.source} does not fit in memory. Lower --jobs."
    else:
        outcome.written += 1
        outcome.notes.setdefault(note, []).append(frame)
        for warning in warnings:
            outcome.warnings.setdefault(warning, []).append(frame)
