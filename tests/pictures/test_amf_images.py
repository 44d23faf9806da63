"""An image's own tags beside an AMF's input, and the tags of cinema XYZ outputs."""

import pytest
from numpy.testing import assert_allclose

from bake.errors import BakeError
from bake.pictures.apply import Batch, apply
from bake.plates.images import load_scene
from bake.plates.sequences import Frame
from bake.sources.by_name import for_images
from bake.sources.request import Request
from tests.amfs import LOGC4_ID, SDR_ID, V2, stage, write_amf
from tests.pictures.files import plate, read, rendered, write

PIXELS = 0.25 + plate() / 20


def through(folder, stages, name="a.exr", interop_id="", output="b.exr", **names):
    source = write(folder / name, PIXELS, tags={"colorInteropID": interop_id})
    request = Request(amf=write_amf(folder / "a.amf", *stages), **names)
    outcome = apply([Batch([Frame(source, folder / output)], lambda: for_images(request, exact=False))])
    for failure in outcome.failures.values():
        raise BakeError(failure)
    return "".join(outcome.notes), " ".join(outcome.warnings)


def camera(applied):
    return stage("input", LOGC4_ID, applied), stage("output", SDR_ID)


@pytest.mark.parametrize(
    ("applied", "image", "meant", "reason"),
    [
        ("false", {}, "ARRI LogC4", "(from a.amf)"),
        ("false", {"interop_id": "ocio:arrilogc4_awg4_scene"}, "ARRI LogC4", "(from a.amf)"),
        ("false", {"name": "a_logc3.exr"}, "ARRI LogC4", "(from a.amf, though it is ARRI LogC3"),
        ("false", {"interop_id": "acme:log"}, "ARRI LogC4", '(from a.amf, though it is in "acme:log"'),
        ("false", {"interop_id": "lin_ap0_scene", "space": "ACEScct"}, "ACEScct", "(as given)"),
        ("true", {}, "ACES2065-1", "(from a.amf)"),
        ("true", {"interop_id": "lin_ap1_scene"}, "ACEScg", "(from its colour interop ID)"),
        ("true", {"name": "a_acescg.exr"}, "ACEScg", "(from its name)"),
    ],
)
def test_the_amf_or_the_image_names_the_space(tmp_path, applied, image, meant, reason):
    assert f"{meant} {reason}" in through(tmp_path, camera(applied), **image)[0]
    expected = rendered(PIXELS, meant, "Rec.1886 Rec.709 - Display")
    assert_allclose(read(tmp_path / "b.exr")[0], expected, atol=5e-4)


@pytest.mark.parametrize(
    ("applied", "interop_id", "message"),
    [("false", "lin_ap0_scene", "ACES2065-1.*ARRI LogC4"), ("true", "acme:log", "acme:log")],
)
def test_an_image_that_cannot_be_the_amfs_is_refused(tmp_path, applied, interop_id, message):
    with pytest.raises(BakeError, match=f"{message}.*--input"):
        through(tmp_path, camera(applied), interop_id=interop_id)


@pytest.mark.parametrize(
    ("name", "interop_id", "cicp"),
    [
        ("48nit_in_XYZ-E_Gamma2pt6", "g26_xyzd65_display", (10, 17)),
        ("300nit_in_XYZ-E_ST2084", "pq_xyzd65_display", (10, 16)),
    ],
)
def test_cinema_xyz_has_the_forums_tags_and_no_profile(tmp_path, name, interop_id, cicp):
    stages = [stage("output", f"{V2}Output.Academy.P3-D65_{name}.a2.v1")]
    for suffix in ("exr", "png", "dpx", "tif"):
        assert ("no tag" in through(tmp_path, stages, output=f"b.{suffix}")[1]) == (suffix == "tif")
        spec = read(tmp_path / f"b.{suffix}")[1]
        assert "ICCProfile" not in spec and "chromaticities" not in spec
    assert read(tmp_path / "b.exr")[1]["colorInteropID"] == interop_id
    assert read(tmp_path / "b.png")[1]["CICP"][:2] == cicp

    write(tmp_path / "grey.exr", 0 * PIXELS + 0.18)
    pipeline = for_images(Request(amf=tmp_path / "a.amf"), exact=False)
    apply([Batch([Frame(tmp_path / "grey.exr", tmp_path / "c.exr")], lambda: pipeline)])
    grey = load_scene(tmp_path / "c.exr").colours
    assert_allclose(grey / grey[..., 1:2], 1, atol=1e-3)
