"""`--amf`, against OpenColorIO's built-in transforms and colour-science."""

import re

import numpy as np
import PyOpenColorIO as ocio
import pytest
from numpy.testing import assert_allclose

from bake.amf.ids import amf_ids
from bake.amf.input_spaces import ACES_1, space_for
from bake.amf.output_ids import parse_output_id, published_outputs
from bake.errors import BakeError
from bake.reference.difference import delta_e_itp
from bake.sources.by_name import for_lut
from bake.sources.request import Request
from tests.amfs import (
    CCT_ID,
    GAIN,
    LOGC4_ID,
    RGC_ID,
    SDR_ID,
    V1,
    V2,
    by_id,
    cdl,
    element,
    hashed,
    stage,
    write_amf,
)
from tests.oracle import FORWARD, INVERSE, OFFICIAL, SHARED, apply, needs_shared, run, scene_colours
from tests.pipelines import shown
from tests.verify.luts import HDR, SDR

SCENE, CODES = scene_colours(500, stops=(-6, 6)), np.random.default_rng(1).uniform(0.1, 0.6, (300, 3))
OUTPUT, INPUT = stage("output", SDR_ID), stage("input", LOGC4_ID)
GRADE = ocio.CDLTransform([1.1, 1, 0.9], [0.01, 0, 0], [1, 1, 1.1], 0.8)
ENCODINGS = {
    "Rec709-D65_BT1886": "REC.1886-REC.709",
    "Rec709-D65_Gamma2pt2": "G2.2-REC.709",
    "Rec709-D65_sRGB-Piecewise": "sRGB",
    "P3-D65_sRGB-Piecewise": "DisplayP3-HDR",
    "P3-D65_Gamma2pt6": "G2.6-P3-D65",
    "P3-D65_Gamma2pt2": "G2.6-P3-D65",  # with its exponent changed below
    "P3-D65_ST2084": "ST2084-P3-D65",
    "Rec2100-D65_ST2084": "REC.2100-PQ",
    "Rec2100-D65_HLG": "REC.2100-HLG-1000nit",
    "XYZ-E_Gamma2pt6": "DCDM-D65",
    "XYZ-E_ST2084": "ST2084-DCDM-D65",
}


@pytest.fixture
def amf(tmp_path):
    return lambda *stages, **names: for_lut(Request(amf=write_amf(tmp_path / "a.amf", *stages), **names))


def official(codes, *steps, space="ARRI LogC4", view=SDR):
    group = [ocio.ColorSpaceTransform(space, "ACES2065-1"), *steps, ocio.DisplayViewTransform("aces", *view)]
    return run(OFFICIAL.getProcessor(ocio.GroupTransform(group)), codes)


def in_space(space, transform):
    return ocio.GroupTransform(
        [ocio.ColorSpaceTransform("aces", space), transform, ocio.ColorSpaceTransform(space, "aces")]
    )


def test_there_are_54_published_outputs_and_the_official_configs_are_among_them():
    listed = {each for view in OFFICIAL.getViewTransforms() for each in amf_ids(view) if ":Output." in each}
    assert len(published_outputs()) == 54
    assert set(published_outputs()) > {each for each in listed if ":v2.0:" in each} > set()


@pytest.mark.parametrize("output_id", published_outputs(), ids=lambda name: name.split(".")[3])
def test_an_output_id_gives_opencolorios_transform(amf, output_id):
    limit, white, nits, encoding = re.search(r"my\.(\w+)-(D6.)_(\d+)nit_in_(.*)\.a2", output_id).groups()
    names = {"Rec709": "REC709", "P3": "P3", "Rec2100": "REC2020", "XYZ": "XYZ"}
    container, nits = encoding.partition("_")[0].split("-"), max(int(nits), 100)
    style = f"{'HDR' if nits > 100 else 'SDR'}-{nits}nit-{names[limit]}"
    style += f"-D60-in-{names[container[0]]}-{container[1]}" if white == "D60" else "-D65" * (limit == "P3")
    xyz = apply(ocio.BuiltinTransform(f"ACES-OUTPUT - ACES2065-1_to_CIE-XYZ-D65 - {style}_2.0"), SCENE)
    wanted = apply(ocio.BuiltinTransform(f"DISPLAY - CIE-XYZ-D65_to_{ENCODINGS[encoding]}"), xyz).clip(0)
    wanted **= 2.6 / 2.2 if encoding == "P3-D65_Gamma2pt2" else 1
    pipeline = amf(stage("output", output_id))
    assert np.percentile(delta_e_itp(pipeline.light(SCENE), xyz), 99) < 0.02
    assert np.percentile(np.abs(shown(pipeline)(SCENE) - wanted).max(axis=1), 90) < 3e-4
    assert np.percentile(pipeline.view.screen.delta_e(shown(pipeline)(SCENE), wanted), 99) < 0.05


@pytest.mark.parametrize(
    "name",
    [
        "Output.Acme.P3-D65_100nit_in_P3-D65_Gamma2pt2.a2.v1",
        "Output.Academy.P3-D65_100nit_in_Rec709-D65_BT1886.a2.v1",
        "Output.Academy.Rec709-D65_1000nit_in_Rec709-D65_BT1886.a2.v1",
        "Output.Academy.P3-D65_4000nit_in_Rec2100-D65_HLG.a2.v1",
        "Output.Academy.P3-D65_1000nit_in_P3-D65_ST2084.a3.v1",
    ],
)
def test_an_id_that_is_not_the_academys_or_that_its_display_cannot_show_is_unknown(name):
    assert parse_output_id(V2 + name) is None


def test_each_official_id_gives_the_official_space():
    for config in (OFFICIAL, ocio.Config.CreateFromFile(ACES_1)):
        for space in config.getColorSpaces(ocio.SEARCH_REFERENCE_SPACE_SCENE, ocio.COLORSPACE_ALL):
            for each in amf_ids(space):
                wanted = run(config.getProcessor(space.getName(), "ACES2065-1"), CODES)
                assert_allclose(space_for(each).to_aces(CODES), wanted, 1e-4, 1e-6, err_msg=each)


def test_the_spaces_that_opencolorio_lacks_agree_with_colour_science(colour):
    def ours(name, codes=CODES):
        return space_for(V2 + name).to_aces(codes)

    greys = np.linspace(0.07, 0.9, 50)[:, None] * np.ones(3)
    for bits in (10, 12):
        proxy = colour.models.log_decoding_ACESproxy(CODES, bits)
        wanted = colour.RGB_to_RGB(proxy, "ACEScg", "ACES2065-1")
        assert_allclose(ours(f"CSC.Academy.ACESproxy{bits}i_to_ACES.a2.v1"), wanted, 1e-4, 1e-6)
        curves = {
            "SLog1_SGamut": "S-Log",
            "SLog2_SGamut_Daylight": "S-Log2",
            "SLog2_SGamut_Tungsten": "S-Log2",
        }
        for name, curve in curves.items():
            wanted = colour.log_decoding(greys, curve, bit_depth=bits)
            assert_allclose(ours(f"CSC.Sony.{name}_{bits}i_to_ACES.a2.v1", greys), wanted, 1e-4, 1e-5)
    # Sony's own matrix, which the ID means, is up to 0.011 from the one that S-Gamut's primaries give.
    matrix = ours("CSC.Sony.SLog1_SGamut_10i_to_ACES.a2.v1", colour.log_encoding(np.eye(3), "S-Log")).T
    assert_allclose(matrix, colour.matrix_RGB_to_RGB("S-Gamut", "ACES2065-1", "CAT02"), atol=0.011)
    for log in (2, 3):
        wanted = colour.RGB_to_RGB(
            colour.log_decoding(CODES, f"Canon Log {log}"), "ITU-R BT.2020", "ACES2065-1"
        )
        assert_allclose(ours(f"CSC.Canon.CLog{log}_BT2020_to_ACES.a1.v1"), wanted, 1e-3, 1e-4)


def test_looks_go_in_order_each_in_its_own_space(amf, tmp_path):
    (tmp_path / "my gain.clf").write_text(GAIN)
    looks = RGC_ID, cdl(), hashed("my%20gain.clf", GAIN), cdl(space=LOGC4_ID)
    pipeline = amf(INPUT, "<aces:workingLocation/>", *(stage("look", each) for each in looks), OUTPUT)
    compression = ocio.LookTransform("aces", "aces", "ACES 1.3 Reference Gamut Compression")
    gain = ocio.FileTransform(str(tmp_path / "my gain.clf"))
    wanted = official(CODES, compression, in_space("ACEScct", GRADE), gain, in_space("ARRI LogC4", GRADE))
    assert np.percentile(pipeline.view.screen.delta_e(pipeline.lut(CODES), wanted), 99) < 0.05


def test_what_is_applied_is_left_out_even_if_it_is_unknown(amf):
    done = stage("input", f"{V1}IDT.Acme.Camera.a1.v1", "true"), stage("look", cdl("2 2 2"), "1")
    pipeline = amf(*done, stage("look", cdl()), OUTPUT)
    wanted = official(SCENE, in_space("ACEScct", GRADE), space="ACES2065-1")
    assert np.percentile(pipeline.view.screen.delta_e(pipeline.lut(SCENE), wanted), 99) < 0.05
    assert ["is marked as applied" in note for note in pipeline.notes] == [True, True]


def test_another_input_and_view_can_take_the_files_place_and_that_is_said(amf, monkeypatch):
    monkeypatch.setenv("SHOT", "sh010")
    pipeline = amf(INPUT, stage("look", cdl()), OUTPUT, space="ACEScct", target="hdr1000")
    wanted = official(CODES, in_space("ACEScct", GRADE), space="ACEScct", view=HDR)
    assert np.percentile(pipeline.view.screen.delta_e(pipeline.lut(CODES), wanted), 99) < 0.05
    assert ["takes the place of" in note for note in pipeline.notes] == [True, True]


def test_a_correction_is_found_in_its_collection(amf, tmp_path):
    one = '<ColorCorrection id="{}"><SOPNode><Slope>{}</Slope></SOPNode></ColorCorrection>'
    (tmp_path / "day.ccc").write_text(f"<C>{one.format('a', '2 2 2')}{one.format('b', '1 1.1 1')}</C>")
    space = element("cdlWorkingSpace", element("fromCdlWorkingSpace", by_id(CCT_ID)))
    look = amf(stage("look", f'{space}<cdl:ColorCorrectionRef ref="b"/>{element("file", "day.ccc")}'), OUTPUT)
    wanted = run(OFFICIAL.getProcessor(in_space("ACEScct", ocio.CDLTransform(slope=[1, 1.1, 1]))), SCENE)
    assert_allclose(look.look(SCENE), wanted, 1e-3, 1e-5)


def test_aces_1_goes_through_opencolorios_built_ins_both_ways(amf):
    def pair(inverse, name):
        way = "inverse" * inverse
        parts = {"ReferenceRendering": "RRT.a1.0.3", "OutputDevice": f"ODT.Academy.{name}.a1.0.3"}
        return "".join(
            element(f"{way}{k}Transform", by_id(V1 + "Inv" * inverse + v)) for k, v in parts.items()
        )

    pipeline = amf(
        stage("input", pair(True, "Rec709_100nits_dim")), stage("output", pair(False, "P3D60_48nits"))
    )
    config, codes = ocio.Config.CreateFromFile(ACES_1), 0.3 + 0.3 * CODES
    aces = run(config.getProcessor("aces", SDR[0], "ACES 1.0 - SDR Video", INVERSE), codes)
    wanted = run(config.getProcessor("aces", "P3-D60 - Display", "ACES 1.0 - SDR Cinema", FORWARD), aces)
    assert_allclose(pipeline.lut(codes), wanted, atol=1e-3)


def test_an_inverse_output_as_the_input_gives_finished_pictures_back(amf):
    inverse = element("inverseOutputTransform", by_id(SDR_ID.replace(":Output", ":InvOutput")))
    assert_allclose(amf(stage("input", inverse), OUTPUT).lut(CODES), CODES, atol=1e-3)


@pytest.mark.parametrize("algorithm", ["sha256", "sha1", "md5"])
def test_a_files_hash_is_checked_in_either_spelling(amf, tmp_path, algorithm):
    for content in (GAIN, GAIN + "\n"):
        (tmp_path / "gain.clf").write_text(content)
        for look in (hashed("gain.clf", GAIN, algorithm), hashed("gain.clf", GAIN, algorithm, bytes.hex)):
            if content == GAIN:
                assert_allclose(amf(stage("look", look), OUTPUT).look(SCENE), SCENE * [2, 1, 0.5], 1e-4)
            else:
                with pytest.raises(
                    BakeError, match=rf"a\.amf, line 3: .*gain\.clf does not have the {algorithm}"
                ):
                    amf(stage("look", look), OUTPUT)


@pytest.mark.parametrize(
    ("stages", "says"),
    [
        ([stage("input", f"{V1}IDT.Acme.Camera.a1.v1"), OUTPUT], r"line 3: .*IDT\.Acme\.Camera.*--input"),
        ([INPUT, stage("look", f"{V2}Look.Acme.Teal.a2.v1"), OUTPUT], r"line 4: .*Look\.Acme\.Teal"),
        ([stage("look", RGC_ID.replace(":Look", ":InvLook")), OUTPUT], "InvLook"),
        ([stage("look", element("uuid", "urn:uuid:1")), OUTPUT], "no transform ID"),
        ([stage("output", f"{V1}RRTODT.Acme.HDR.a1.v3")], r"RRTODT\.Acme\.HDR.*--target"),
        ([stage("output", SDR_ID.replace(":Output", ":InvOutput"))], "InvOutput"),
        ([stage("output", f"{V1}ODT.Academy.Rec709_100nits_dim.a1.0.3")], "not known"),
        ([stage("input", f"{V2}CSC.Academy.ACES_to_ACEScct.a2.v1"), OUTPUT], "from ACES, not to it"),
        ([stage("look", cdl(space=f"{V2}CSC.Acme.Log_to_ACES.a2.v1")), OUTPUT], r"working space.*Acme\.Log"),
        ([stage("look", cdl() + by_id(RGC_ID)), OUTPUT], "both a CDL and another"),
        ([stage("look", cdl()), stage("look", cdl("2 2 2"), "true"), OUTPUT], "before it is not"),
        ([INPUT, stage("look", cdl(), "true"), OUTPUT], "before it is not.*--ignore-applied"),
        ([stage("look", cdl("1,1 1 1")), OUTPUT], "comma"),
        ([stage("look", element("file", "gone.clf")), OUTPUT], 'no file "gone.clf"'),
        ([stage("look", element("file", "a.amf")), OUTPUT], "what colour space"),
        ([stage("look", cdl(), "maybe"), OUTPUT], "applied"),
        ([stage("lok", cdl()), OUTPUT], "no lokTransform"),
        ([stage("output", SDR_ID, "true")], "marked as applied"),
        ([OUTPUT, OUTPUT], "Remove the rest"),
        ([INPUT], "no output transform"),
        (["<a>" * 100 + "</a>" * 100], "nested"),
    ],
)
def test_what_cannot_be_known_is_refused_by_name(amf, stages, says):
    with pytest.raises(BakeError, match=says):
        amf(*stages)


@needs_shared
@pytest.mark.parametrize(("folder", "counts"), [("aces2", (81, 81)), ("aces1", (52, 76))])
def test_the_academys_examples_resolve_as_the_manual_counts(folder, counts):
    paths, resolved = list((SHARED / "samples/amf/examples/generated" / folder).glob("*.amf")), 0
    for path in paths:
        try:
            resolved += bool(for_lut(Request(amf=path)).lut)
        except BakeError as error:
            assert "is not known here" in str(error)
    assert (resolved, len(paths)) == counts


@pytest.mark.parametrize(
    ("older", "current"),
    [
        ("ACEScsc.ACEScct_to_ACES.a1.0.3", CCT_ID),
        ("ACEScsc.ACEScc_to_ACES.a1.0.0", "CSC.Academy.ACEScc_to_ACES.a2.v1"),
        ("ACEScsc.ACES_to_ACESproxy10i.a1.0.1", "CSC.Academy.ACESproxy10i_to_ACES.a2.v1"),
        ("ACEScsc.SLog3_SGamut3Cine_to_ACES.a1.v1", "CSC.Sony.SLog3_SGamut3Cine_to_ACES.a2.v1"),
        ("CSC.Canon.CLog3_BT2020_to_ACES.a2.v1", "CSC.Canon.CLog3_BT2020_to_ACES.a1.v1"),
    ],
)
def test_an_id_that_the_academy_lists_as_equivalent_is_the_same_space(older, current):
    assert_allclose(space_for(older).to_aces(CODES), space_for(current).to_aces(CODES))


def test_unity_and_an_older_output_resolve(amf):
    unity = amf(stage("input", f"{V2}CSC.Academy.Unity.a2.v1"), OUTPUT)
    assert np.percentile(np.abs(unity.lut(SCENE) - official(SCENE, space="aces").clip(0, 1)), 99) < 1e-3
    names = (
        "ODT.Academy.Rec2020_1000nits_15nits_ST2084.a1.1",
        "RRTODT.Academy.Rec2020_1000nits_15nits_ST2084.a1.1.0",
    )
    assert len({amf(stage("output", V1 + name)).view.name for name in names}) == 1


def test_the_marks_can_be_ignored_for_camera_originals(amf):
    stages = stage("input", LOGC4_ID, "true"), stage("look", cdl(), "true"), stage("output", SDR_ID, "true")
    pipeline = amf(*stages, ignore_applied=True)
    wanted = official(CODES, in_space("ACEScct", GRADE))
    assert np.percentile(pipeline.view.screen.delta_e(pipeline.lut(CODES), wanted), 99) < 0.05


@pytest.mark.parametrize("space", [None, "ARRI LogC4"])
def test_a_cdl_with_no_working_space_takes_the_stated_one_or_says_acescct(amf, space):
    pipeline = amf(
        INPUT, stage("look", cdl().partition("</aces:cdlWorkingSpace>")[2]), OUTPUT, look_space=space
    )
    wanted = official(CODES, in_space(space or "ACEScct", GRADE))
    assert np.percentile(pipeline.view.screen.delta_e(pipeline.lut(CODES), wanted), 99) < 0.05
    assert any("ACEScct is taken" in note for note in pipeline.notes) == (space is None)
