"""Whether a LUT is as good as its size allows, and what another size or a shaper would gain."""

from collections.abc import Iterator

from bake import limits
from bake.compile.compiler import compile_lut
from bake.formats.targets import FORMATS
from bake.measure.plain_bake import plain_bake
from bake.measure.stats import Stats, rounded
from bake.measure.trial import Trial
from bake.ocio.processors import ops_function
from bake.reference.arrays import ColourFunction, Colours
from bake.sources.pipeline import Pipeline
from bake.verify.measurement import figure
from bake.verify.report.summaries import number
from bake.verify.results import Measure, ViewResult

VISIBLE = 1.0  # a p99 under this passes at any size
# A sound LUT may be this much further off than a plain bake: its nodes may be rounded to 10 bits, or its
# maker may have sampled in float32, behind another shaper, or for another interpolation.
OVER_PLAIN, SLACK = 1.25, 0.15
_USUAL_SIZES = (17, 33, 65)


def set_size_limits(result: ViewResult, judged: Measure, pipeline: Pipeline) -> None:
    """The mean is held too, since a small error in every colour hardly moves a coarse lattice's p99."""
    assert judged.plain is not None
    judged.limit = rounded(max(VISIBLE, OVER_PLAIN * judged.plain.p99 + SLACK))
    if judged.value > VISIBLE or result.mistakes:
        typical = figure("typical", pipeline.view.screen, judged.delta_e.mean, judged.plain.mean)
        mistakes = figure("mistakes", pipeline.view.screen, len(result.mistakes), None)
        typical.limit, mistakes.limit = rounded(OVER_PLAIN * judged.plain.mean + SLACK), 0
        result.behaviour += [typical, mistakes]


def size_verdict(result: ViewResult, judged: Measure, pipeline: Pipeline, size: int, aces: Colours) -> str:
    """One sentence. `aces` holds the colours that `judged` was measured on."""
    assert judged.plain is not None
    ours, plain = judged.delta_e, judged.plain
    if [mistake.kind for mistake in result.mistakes] == ["dark_lamps"]:
        return f"Natural colours have a p99 of {number(ours.p99)} ΔE ITP, but saturated lamps go dark."
    if result.mistakes:
        return (
            f"This LUT has a mistake: its error on natural colours is {number(ours.mean)} ΔE ITP on average, "
            f"where a plain {size}-point bake has {number(plain.mean)}."
        )
    if not result.passed:
        return (
            f"This LUT is not right for its size: its error on natural colours is {number(ours.mean)} ΔE ITP "
            f"on average and {number(ours.p99)} at p99, where a plain {size}-point bake has "
            f"{number(plain.mean)} and {number(plain.p99)}."
        )
    trial = Trial(pipeline.lut)
    wanted, gains = trial.expected(aces), []
    for name, lut in _alternatives(trial, size):
        if (
            p99 := Stats.of(pipeline.view.screen.delta_e(trial.through(lut)(aces), wanted)).p99
        ) < 0.8 * ours.p99:
            gains.append(f"{name} would have {number(p99)}")
    return (
        f"This LUT is right for its size, with a p99 on natural colours of {number(ours.p99)} ΔE ITP where a "
        f"plain {size}-point bake has {number(plain.p99)}; "
        f"{', and '.join(gains) or 'a larger or shaped one would gain little'}."
    )


def _alternatives(trial: Trial, size: int) -> Iterator[tuple[str, ColourFunction]]:
    if larger := next((usual for usual in _USUAL_SIZES if usual > 1.4 * size), None):
        yield f"a plain one of {larger} points", plain_bake(trial.transform, larger)[0]
    clf = compile_lut(trial, FORMATS[".clf"], min(max(size, limits.MIN_LATTICE), _USUAL_SIZES[-1]), "draft")
    yield (
        f"a shaped one of {clf.size} (a .clf or .dctl)" if clf.size else "a .clf from `bake export`",
        ops_function(clf.ops),
    )
