"""`bake apply` beside `ocioconvert` with the official config, on a sequence of 4K half EXRs with ZIP.

Both write half with ZIP, which is checked from their files.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
from scipy.ndimage import zoom

from bake.sources.view_choice import TARGETS
from benchmarks.measure import BAKE, OFFICIAL, Results, command, medians, run, tool

HEIGHT = 2160  # by 3840
FRAMES = 8
SLOPE = "<SOPNode><Slope>1.%d 1 1</Slope></SOPNode>"
SHOW = """\
grades = { files = ["*.cc"], space = "ACEScct" }
view = [{ name = "Graded", displays = ["sRGB"], looks = ["Shot grade"] }]
"""


def write_plate(path: Path) -> None:
    """Patches of colour over 12 stops, with 2% grain, so that it is as hard to compress as a camera's."""
    rng = np.random.default_rng(0)
    patches = rng.uniform(0.2, 1, (27, 48, 3)) * 2 ** rng.uniform(-7, 5, (27, 48, 1))
    smooth = np.dstack([zoom(patches[..., c].astype(np.float32), HEIGHT / 27, order=1) for c in range(3)])
    image = oiio.ImageBuf(smooth * (1 + 0.02 * rng.standard_normal(smooth.shape, np.float32)))
    image.specmod().attribute("compression", "zip")
    if not image.write(str(path), "half"):
        sys.exit(image.geterror())


def storage(path: Path) -> tuple[str, str]:
    spec = oiio.ImageBuf(str(path)).nativespec()
    return str(spec.format), spec["compression"]


def all_shots(folder: Path, plate: Path, results: Results) -> None:
    """Four graded shots of two frames, beside one of eight."""
    for shot in range(FRAMES // 2):
        (folder / f"sh{shot}.cc").write_text(
            f'<ColorCorrection id="sh{shot}">{SLOPE % shot}</ColorCorrection>'
        )
        for number in (1, 2):
            (folder / f"sh{shot}_bg.{number}.exr").hardlink_to(plate)
    (folder / "show.toml").write_text(SHOW)
    run([*BAKE, "build", folder / "show.toml", "--out", folder / "show"])
    flags = ["--config", folder / "show", "--input", "ACEScg", "--view", "Graded"]
    one = [folder / "plate.#.exr", folder / "one.#.png", "--shot", "sh0", "--frames", f"1-{FRAMES}"]
    every = [folder / "{shot}_bg.#.exr", folder / "{shot}.#.png", "--all-shots"]
    peer, cost = medians(*(command([*BAKE, "apply", *words, *flags]) for words in (one, every)), rounds=3)
    results.at_most("--all-shots: time a frame, over one sequence's", cost.seconds / peer.seconds, 1.25)


def main() -> int:
    results = Results()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_plate(plate := folder / "plate.1.exr")
        for number in range(2, 2 * FRAMES + 1):
            (folder / f"plate.{number}.exr").hardlink_to(plate)
        run([*BAKE, "build", "--out", folder])
        apply = [*BAKE, "apply", folder / "plate.#.exr", folder / "out.#.exr", "--input", "ACEScg"]
        apply += ["--config", folder / "configs" / "config.ocio"]
        for target in ("sdr", "hdr1000"):
            theirs, frame = folder / "peer.exr", folder / "out.1.exr"
            convert = [tool("ocioconvert"), "--iconfig", OFFICIAL, "--view", plate, "ACEScg", theirs]
            peer, cost = medians(
                command([*convert, *TARGETS[target]]),
                command([*apply, "--target", target, "--frames", f"1-{FRAMES}"]),
                rounds=3,
            )
            if storage(frame) != storage(theirs):
                sys.exit(f"bake wrote {storage(frame)} and ocioconvert {storage(theirs)}.")
            for who, took, count, path in (("ocioconvert", peer, 1, theirs), ("bake", cost, FRAMES, frame)):
                seconds, cpu = took.seconds / count, took.cpu_seconds / count
                size = f"{path.stat().st_size / 1e6:.1f} MB as {' '.join(storage(path))}"
                print(f"{target}: {who} {seconds:.2f} s a frame ({cpu:.2f} s of CPU), {size}")
            results.at_least(
                f"{target}: frames a second, over ocioconvert's", peer.seconds * FRAMES / cost.seconds, 3
            )
        long = run([*apply, "--target", target])
        print(f"peak memory {long.megabytes:.0f} MB")
        results.at_most(
            f"memory for {2 * FRAMES} frames, over that for {FRAMES}", long.megabytes / cost.megabytes, 1.2
        )
        all_shots(folder, plate, results)
    return results.exit_code


if __name__ == "__main__":
    sys.exit(main())
