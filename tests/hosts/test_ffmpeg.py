"""Exported cubes through ffmpeg's lut3d filter, beside the official config's analytic views."""

import re
import shlex

import numpy as np
import pytest

from bake.measure.colour_sets import scene_sets
from tests.export.hosting import TARGETS, convert, delta_e, official, through
from tests.hosts.programs import program, run
from tests.oracle import ROOT
from tests.pictures.files import write
from tests.verify.luts import write_cube

pytestmark = pytest.mark.hosts
SPACE = "ARRI LogC3 (EI800)"


def lut3d(lut, colours, interpolation):
    """One row of 16-bit pixels, as footage is."""
    source, result = lut.with_name("in.raw"), lut.with_name("out.raw")
    np.rint(65535 * colours).astype("<u2").tofile(source)
    raw = ["-f", "rawvideo", "-pix_fmt", "rgb48le"]
    picture = [*raw, "-s", f"{len(colours)}x1", "-i", source]
    effect = f"lut3d=file={lut.name}:interp={interpolation}"
    run(program("ffmpeg"), "-v", "error", "-nostdin", "-y", *picture, "-vf", effect, *raw, result)
    return np.fromfile(result, "<u2").reshape(-1, 3) / 65535


@pytest.mark.parametrize(
    ("target", "options", "interpolation", "limit"),
    [
        ("sdr", [], "tetrahedral", 0.5),
        ("sdr", ["--input-range", "legal", "--output-range", "legal"], "trilinear", 0.7),
        ("hdr1000", ["--for", "ffmpeg"], "tetrahedral", 0.15),
    ],
)
def test_ffmpeg_renders_the_view(cli, tmp_path, monkeypatch, target, options, interpolation, limit):
    program("ffmpeg")
    monkeypatch.chdir(tmp_path)  # the filter's argument gives a meaning to the colon of a Windows path
    lut = tmp_path / "view.cube"
    assert cli("export", lut, "--input", SPACE, "--target", target, *options).returncode == 0
    black, span = (64 / 1023, 876 / 1023) if "legal" in options else (0, 1)
    codes = convert([[0, 0, 0], *scene_sets()["natural"][:8191]], "ACES2065-1", SPACE).clip(0, 1)
    signal = black + span * codes

    result = lut3d(lut, signal, interpolation)
    np.testing.assert_allclose(result, through(lut, signal, interpolation).clip(0, 1), atol=1e-4)
    view, plain = TARGETS[target], tmp_path / "plain.cube"
    size = 65 if "ffmpeg" in options else 33
    write_cube(plain, lambda nodes: black + span * official((nodes - black) / span, SPACE, view), size)
    assert black - 1e-4 <= result[0].mean() <= lut3d(plain, signal, interpolation)[0].mean() + 1e-4
    assert delta_e((result - black) / span, official(codes, SPACE, view), view).mean() < limit


def test_the_turnover_guides_line_makes_a_movie_that_is_tagged_and_keeps_its_colours(tmp_path, monkeypatch):
    (line,) = re.findall(r"^ffmpeg .*", (ROOT / "docs/guides/turnover.md").read_text("utf-8"), re.MULTILINE)
    monkeypatch.chdir(tmp_path)
    colours = np.array([[0.0, 0, 0], [1, 1, 1], [0.7, 0.2, 0.1], [0.1, 0.6, 0.3]])
    (tmp_path / "review").mkdir()
    for frame in (1001, 1002):  # of an odd size, which H.264 cannot have
        write(tmp_path / f"review/sh010.{frame}.png", np.repeat(colours, 33, 0)[:-1] * np.ones((33, 1, 1)))
    run(program("ffmpeg"), *shlex.split(line)[1:])
    tags = run(program("ffprobe"), "-v", "error", "-show_streams", "review/sh010.mp4")
    wanted = (
        "color_range=tv",
        "color_space=bt709",
        "color_transfer=bt709",
        "color_primaries=bt709",
        "nb_frames=2",
    )
    assert all(each in tags for each in wanted), tags
    run(
        program("ffmpeg"),
        "-i",
        "review/sh010.mp4",
        "-frames:v",
        1,
        "-f",
        "rawvideo",
        "-pix_fmt",
        "yuv444p",
        "a.raw",
    )
    y, cb, cr = np.fromfile("a.raw", np.uint8).reshape(3, 34, 132)[:, 16, 16::33].astype(float)
    luma = colours @ [0.2126, 0.7152, 0.0722]  # BT.709
    np.testing.assert_allclose(y, 16 + 219 * luma, atol=1.5)
    np.testing.assert_allclose(
        [cb, cr], 128 + 224 * (colours.T[[2, 0]] - luma) / [[1.8556], [1.5748]], atol=2
    )
