"""What a run finds. These models are the format of accuracy.json: fields may be added, never changed."""

from typing import Literal, TypeAlias

from pydantic import BaseModel, computed_field

from bake.measure.stats import Stats

FORMAT_VERSION = 1

Triple: TypeAlias = tuple[float, float, float]

# Each figure's label, and what it means.
FIGURES = {
    "natural": ("Natural colours", "like those of photographs"),
    "forward": ("All of AP1", "from 8 stops under mid grey to 10 over"),
    "extremes": ("Extreme colours", "each channel anywhere from black to ACEScct 1.0"),
    "outside": ("Out of range", "negative channels, and values up to 65504"),
    "greys": ("Greys", "from 12 stops under mid grey to 16 over"),
    "inverse": ("Inverse", "the display cube through the baked inverse and the exact forward"),
    "made": ("Inverse of its colours", "what the view makes of natural colours, back and forward again"),
    "round_trip": ("Round trip", "the display cube through the baked inverse and the baked forward"),
    "faces": ("Cube faces", "the round trip of the display's most saturated colours"),
    "corners": ("Cube corners", "the round trip of black, white, primaries and secondaries"),
    "worst": ("Worst colour", "the largest error in any set, forward or inverse"),
    "black": ("Black", "the error at scene black"),
    "peak": ("Peak", "the error at the brightest scene white"),
    "neutrality": ("Neutrality", "the largest tint of a grey"),
    "falling": ("Falling greys", "monotonicity: the largest fall as exposure rises, beyond the reference's"),
    "reversal": ("Falling colours", "the same on ramps of saturated colours"),
    "ringing": ("Ringing", "smoothness: all the doubling back along one ramp, beyond the reference's"),
    "own_reversal": (
        "Rendering's own fall",
        "how far the reference itself darkens a colour as exposure rises",
    ),
    "typical": ("Typical error", "the mean over natural colours"),
    "mistakes": ("Mistakes", "a count of the usual mistakes that were found"),
    "huge_input": ("Huge or negative", "a count of the results that are not finite, for such input"),
    "nan_input": ("Infinite or NaN", "the same count, for such input"),
}


class Figure(BaseModel):
    """One number on one display, which may be held to a limit."""

    name: str  # a key of FIGURES, or a plate's file name
    display: str
    value: float
    plain_value: float | None = None  # the same number for the plain bake
    limit: float | None = None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def passed(self) -> bool:
        return self.limit is None or self.value <= self.limit

    @property
    def label(self) -> str:
        return FIGURES[self.name][0] if self.name in FIGURES else f"Plate {self.name}"

    @property
    def meaning(self) -> str:
        return FIGURES[self.name][1] if self.name in FIGURES else "pixels of your picture"

    @property
    def title(self) -> str:
        return f"{self.label} on {self.display}"

    @property
    def failure(self) -> str:
        return f"{self.title} is {self.value:.4g}, over the limit of {self.limit:g}."


class Measure(Figure):
    """The errors over a set of colours. `value` is the `statistic` of `delta_e`."""

    statistic: Literal["p99", "max"]
    samples: int
    delta_e: Stats
    code_values: Stats  # 10-bit, in the worst channel
    plain: Stats | None = None

    @property
    def title(self) -> str:
        return f"{self.label} ({self.statistic}) on {self.display}"


class WorstColour(BaseModel):
    measure: str
    delta_e: float
    acescg: Triple
    reference: Triple  # code values, 0 to 1
    baked: Triple


class Mistake(BaseModel):
    kind: str
    message: str


class ViewResult(BaseModel):
    """One view. The figures on the first display are the full set; a LUT that does not load has none."""

    name: str
    description: str
    displays: list[str]
    size: int | None
    error: str | None = None
    measures: list[Measure] = []
    behaviour: list[Figure] = []
    reach: float | None = None  # the share of the display cube that the reference returns
    trilinear: Stats | None = None  # this and the next two are over the report's headline set
    delta_e_2000: Stats | None = None
    reference_against_opencolorio: Stats | None = None
    worst_colours: list[WorstColour] = []
    mistakes: list[Mistake] = []

    @computed_field  # type: ignore[prop-decorator]
    @property
    def passed(self) -> bool:
        return not self.failures

    @property
    def figures(self) -> list[Figure]:
        return [*self.measures, *self.behaviour]

    @property
    def failures(self) -> list[str]:
        over = [figure.failure for figure in self.figures if not figure.passed]
        return [self.error, *over] if self.error else over

    def measure(self, name: str) -> Measure | None:
        return next((measure for measure in self.measures if measure.name == name), None)


class ShotResult(BaseModel):
    name: str
    grade: str  # as `bake list` prints it
    source: str
    plate: str | None = None  # the file that its thumbnail shows
    stands_out: str | None = None  # how its grade is far from the others
    warnings: list[str] = []


class Accuracy(BaseModel):
    """The result of `validate` or `check`. Errors are in ΔE ITP unless their name says otherwise."""

    version: int = FORMAT_VERSION
    command: Literal["validate", "check"]
    subject: str  # the recipe's name, or the LUT's
    setting: str  # the build's quality, or what the LUT was taken to be
    draft: bool = False
    headline: str  # the measure that summaries show
    plain_space: str  # the input space of the plain bake
    views: list[ViewResult]
    shots: list[ShotResult] = []
    faults: list[str] = []  # missing, stale and edited files
    regressions: list[str] = []
    notes: list[str] = []
    for_its_size: str | None = None  # the verdict on a LUT that was checked with no tolerance
    finding: Literal["other_output", "other_rendering", "damaged"] | None = None  # why a LUT fails its check
    versions: dict[str, str] = {}
    sha256: dict[str, str | None] = {}

    @computed_field  # type: ignore[prop-decorator]
    @property
    def passed(self) -> bool:
        return not self.faults and not self.regressions and all(view.passed for view in self.views)

    @property
    def problems(self) -> list[str]:
        """Every reason for failing, a sentence each."""
        over = [f"{view.name}: {failure}" for view in self.views for failure in view.failures]
        return [*self.faults, *over, *self.regressions]

    def as_json(self) -> bytes:
        return self.model_dump_json(indent=1).encode() + b"\n"
