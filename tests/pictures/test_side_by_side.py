"""`bake compare` with the user's own LUTs, views, looks and shots."""

import numpy as np
import pytest

from bake.errors import BakeError
from bake.pictures.side_by_side import Wanted, side_by_side
from bake.sources.request import Request
from tests.pictures.files import write as write_image
from tests.turnover import VIEWS, cc, edl, graded, shown, view_cube, write

PIXELS = np.array([[[0.18, 0.18, 0.18], [0.3, 0.2, 0.1]]])


@pytest.fixture
def folder(tmp_path):
    files = {
        "cut.edl": edl({"sh010": 1.4}),
        "$warm$.cc": cc(0.9),
        "show.toml": f'[grades]\nfiles = "cut.edl"\n{VIEWS}',
    }
    write(tmp_path, files | {"LogC4_709.cube": view_cube(space="ARRI LogC4"), "final.cube": view_cube()})
    write_image(tmp_path / "a.exr", PIXELS, tags={"colorInteropID": "lin_ap0_scene"})
    return tmp_path


def sheet(folder, **wanted):
    return side_by_side(
        folder / "a.exr", folder / "a.png", Wanted(**wanted), Request(recipe=folder / "show.toml"), 0, None
    )


def test_each_tile_is_its_own_pipeline_and_says_how_its_exposure_differs(folder):
    tiles, notes = sheet(
        folder, luts=[folder / "LogC4_709.cube"], looks=[str(folder / "$warm$.cc")], shots=["sh010"]
    )
    assert [tile.title for tile in tiles] == ["Graded", "LogC4_709.cube", "$warm$.cc", "Shot sh010"]
    for tile, slope in zip(tiles, (None, None, 0.9, 1.4), strict=True):
        wanted = shown(graded(PIXELS[0], slope) if slope else PIXELS[0], "sRGB - Display")
        np.testing.assert_allclose(tile.picture[0], wanted, atol=0.025 if "cube" in tile.title else 0.002)
    assert ("as bright as" in tiles[1].lines[1], "darker" in tiles[2].lines[1]) == (True, True)
    assert "LogC4_709.cube is taken as from ARRI LogC4" in notes[1]


def test_a_luts_input_is_never_taken_from_its_curve_alone(folder):
    with pytest.raises(BakeError, match=r"Give --lut-input: .*final\.cube does not say"):
        sheet(folder, luts=[folder / "final.cube"])
    assert not (folder / "a.png").exists()
