"""A LUT's page in Chromium: its controls are worked, and its pixels are read back."""

import numpy as np
import PyOpenColorIO as ocio
import pytest

from tests import oracle
from tests.export.hosting import convert, official
from tests.hosts.browser import in_frame
from tests.pictures.files import write as write_image
from tests.turnover import cube
from tests.verify.luts import SDR

pytestmark = pytest.mark.hosts
LOGC3, V_LOG = "ARRI LogC3 (EI800)", "V-Log V-Gamut"
PATCHES = np.array([[0.18, 0.18, 0.18], [0.3, 0.2, 0.1], [0.05, 0.1, 0.3], [1.5, 1.4, 1.0]])
WORK = """
while (!page.body.classList.contains("live")) await new Promise(done => setTimeout(done, 20));
const canvas = page.querySelector("canvas"), found = {width: page.documentElement.scrollWidth};
const pixels = () => [0, 1, 2, 3].map(
  x => [...canvas.getContext("2d").getImageData(10 * x + 5, 5, 1, 1).data].slice(0, 3));
const set = (id, value) => {
  page.querySelector(id).value = value;
  page.querySelector(id).dispatchEvent(new Event("input", {bubbles: true}));
};
const drag = share => {
  const box = canvas.getBoundingClientRect();
  canvas.dispatchEvent(new PointerEvent("pointerdown", {buttons: 1, clientX: box.left + share * box.width}));
};
const choose = name => all("label").find(label => label.textContent.trim() == name).click();
choose("ARRI LogC3 (EI800)");
drag(1);
found.before = pixels();
drag(0);
found.after = pixels();
set("#exposure", 2);
found.brighter = pixels();
set("#exposure", 0);
choose("V-Log V-Gamut");
found.other = pixels();
found.side = all(".sides").filter(each => each.offsetWidth).map(each => each.textContent);
page.querySelector("#apart")?.click();
found.apart = pixels();
found.bold = all("dd b").length;
return found;
"""


@pytest.fixture
def folder(tmp_path):
    for name, gamma in (("a.cube", 1), ("b.cube", 1.2)):
        table = cube(lambda codes, gamma=gamma: official(codes, LOGC3, SDR).clip(0, 1) ** gamma, 33)
        (tmp_path / name).write_text(f"# <b>bold</b>\n{table}")
    write_image(
        tmp_path / "a.exr",
        np.repeat(PATCHES, 10, 0) * np.ones((10, 1, 1)),
        tags={"colorInteropID": "lin_ap0_scene"},
    )
    return tmp_path


def on_page(lut, aces, space=LOGC3):
    file = ocio.FileTransform(str(lut), interpolation=ocio.INTERP_TETRAHEDRAL)
    return 255 * convert(oracle.apply(file, convert(aces, "aces", space)), SDR[0], "sRGB - Display")


@pytest.mark.parametrize("width", [1280, 360])
def test_the_wipe_the_exposure_and_the_inputs_show_the_luts_own_pixels(cli, folder, width):
    assert cli("inspect", "a.cube", "--image", "a.exr", "--page", "a.html", cwd=folder).returncode == 0
    found = in_frame(folder / "a.html", width, WORK)
    assert (found["width"] <= width, found["bold"]) == (True, 0)
    np.testing.assert_allclose(found["before"], 255 * convert(PATCHES, "aces", LOGC3), atol=1.5)
    np.testing.assert_allclose(found["after"], on_page(folder / "a.cube", PATCHES), atol=2)
    np.testing.assert_allclose(found["brighter"], on_page(folder / "a.cube", 4 * PATCHES), atol=2)
    np.testing.assert_allclose(found["other"], on_page(folder / "a.cube", PATCHES, V_LOG), atol=2)
    assert [V_LOG in side for side in found["side"]] == [True]


def test_a_diffs_page_wipes_between_the_two_and_shows_their_difference(cli, folder):
    assert cli("diff", "a.cube", "b.cube", "--image", "a.exr", "--page", "a.html", cwd=folder).returncode == 1
    found = in_frame(folder / "a.html", 360, WORK)
    np.testing.assert_allclose(found["before"], on_page(folder / "a.cube", PATCHES), atol=2)
    np.testing.assert_allclose(found["after"], on_page(folder / "b.cube", PATCHES), atol=2)
    assert min(found["apart"][0][:2]) > 240  # the scale's top, since mid grey is over 10 ΔE darker
