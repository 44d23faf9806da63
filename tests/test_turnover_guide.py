"""The turnover guide's commands run, and each of its products shows the shot's grade."""

import numpy as np
import OpenImageIO as oiio
import PyOpenColorIO as ocio

from tests import oracle
from tests.guides import SMALL, follow
from tests.turnover import cc, edl, graded, write

VIEW = "ACES 2.0 - SDR 100 nits (Rec.709)"
GREY = np.full((1, 3), 0.18)


def shown(slope, display):
    view = oracle.OFFICIAL.getProcessor("ACES2065-1", display, VIEW, oracle.FORWARD)
    return oracle.run(view, graded(GREY, slope))


def test_from_a_turnover_to_luts_and_frames(cli, tmp_path):
    cut = edl({"sh010_bg01_v002": 1.05, "sh020_bg01_v001": 0.85})
    write(
        tmp_path, {"turnover/cut.edl": cut, "turnover/cdl/sh010.cc": cc(1.05), "plates/sh010/notes.txt": ""}
    )
    assert oiio.ImageBuf(GREY[None].astype(np.float32)).write(
        str(tmp_path / "plates/sh010/sh010_bg.1001.exr")
    )

    def quick(*words, **options):
        if words[0] == "build":
            recipe = tmp_path / "show.toml"
            recipe.write_text(SMALL + recipe.read_text("utf-8"), "utf-8")
        return cli(*words, *(["--size", 17] if words[0] == "export" else []), **options)

    started, *_, rendered, _ = follow("turnover.md", tmp_path, quick).values()
    assert "2 shots graded" in started.stdout
    assert "no plates: sh020" in rendered.stderr
    code = oracle.run(oracle.OFFICIAL.getProcessor("ACES2065-1", "ACEScct"), GREY)
    for shot, slope in (("sh010", 1.05), ("sh020", 0.85)):
        cube = ocio.FileTransform(str(tmp_path / "editorial" / f"{shot}.cube"))
        wanted = shown(slope, "Rec.1886 Rec.709 - Display")
        np.testing.assert_allclose(oracle.apply(cube, code), wanted, atol=0.04)
    frame = oiio.ImageBuf(str(tmp_path / "review/sh010.1001.png")).get_pixels(oiio.FLOAT)[0]
    np.testing.assert_allclose(frame, shown(1.05, "Rec.1886 Rec.709 - Display"), atol=0.04)
