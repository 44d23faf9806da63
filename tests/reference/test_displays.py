"""Display encodings, gamuts and ΔE ITP against OpenColorIO and colour-science."""

import numpy as np
import pytest

from bake.errors import BakeError
from bake.reference.difference import delta_e_itp
from bake.reference.displays import DISPLAYS
from bake.reference.gamuts import AP0, D65, REC709, REC2020, Gamut, conversion
from tests.oracle import OFFICIAL, run


@pytest.mark.parametrize("display", DISPLAYS.values(), ids=DISPLAYS)
def test_encoding_matches_the_official_display(display):
    rng = np.random.default_rng(0)
    rgb = rng.uniform(0.05, 1, (5000, 3)) * 2 ** rng.uniform(-10, 0, (5000, 1)) * display.max_nits / 100
    rgb[::5, 2] *= -0.5
    xyz = rgb @ display.gamut.to_xyz.T
    theirs = run(OFFICIAL.getProcessor("CIE XYZ-D65 - Display-referred", display.name), xyz)
    assert display.encode(xyz) == pytest.approx(theirs, abs=5e-5)
    assert display.decode(display.encode(xyz)) == pytest.approx(xyz, rel=1e-7, abs=1e-10)


def test_adapted_conversion_matches_the_official_config():
    theirs = run(OFFICIAL.getProcessor("Linear Rec.709 (sRGB)", "ACES2065-1"), np.eye(3)).T
    assert conversion(REC709, AP0, adapt=True) == pytest.approx(theirs, abs=1e-6)


@pytest.mark.filterwarnings("ignore")
def test_delta_e_matches_colour_science():
    import colour

    a, b = 10 * np.random.default_rng(0).random((2, 100, 3))
    theirs = colour.difference.delta_E_ITP(colour.RGB_to_ICtCp(100 * a), colour.RGB_to_ICtCp(100 * b))
    assert delta_e_itp(a @ REC2020.to_xyz.T, b @ REC2020.to_xyz.T) == pytest.approx(theirs)


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        (((0.1, 0.1), (0.2, 0.2), (0.4, 0.4), D65), "one line"),
        (((0.64, 0.33), (0.3, 0.6), (0.15, 0.06), (0.1, 0.8)), "outside"),
        (((np.nan, 0.33), (0.3, 0.6), (0.15, 0.06), D65), "finite"),
    ],
)
def test_an_impossible_gamut_is_refused(points, cause):
    with pytest.raises(BakeError, match=cause):
        Gamut(*points)
