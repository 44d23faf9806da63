"""`bake export shot.amf`."""

from xml.etree import ElementTree

import numpy as np
import pytest
import xmlschema
from numpy.testing import assert_allclose

from bake.amf.input_spaces import ACES_1
from bake.errors import BakeError
from bake.export.amf_file import export_amf
from bake.sources.by_name import for_lut
from bake.sources.request import Request
from tests.amfs import LOGC4_ID, RGC_ID, SDR_ID, V2, by_id, cdl, element, stage, write_amf
from tests.oracle import SHARED, needs_shared
from tests.verify.luts import SDR, write_cube

CODES = np.random.default_rng(2).uniform(0.1, 0.7, (300, 3))
CC = "<ColorCorrection><SOPNode><Slope>1.1 1 0.912345678</Slope></SOPNode></ColorCorrection>"
FINISHED = stage("input", element("inverseOutputTransform", by_id(SDR_ID.replace(":Output", ":InvOutput"))))
DCDM = stage("output", f"{V2}Output.Academy.P3-D60_48nit_in_XYZ-E_Gamma2pt6.a2.v1")
GRADED = '[grades]\nfiles = ["sh010.cc", "sh010.cube"]\n[[view]]\nname = "Show"\ndisplays = ["sRGB"]'
CASES = {  # the request, and how many CLFs and CDLs it needs
    "ids": ({"space": "LogC4", "looks": ["RGC"], "target": "hdr1000"}, 0, 0),
    "files": ({"space": "Linear Rec.2020", "looks": ["sh010.cube", "sh010.cc"], "target": "sdr"}, 2, 1),
    "shot": ({"space": "ACES2065-1", "recipe": "show.toml", "shot": "sh010", "view": "Show"}, 1, 1),
    "aces 1": (
        {
            "space": "ACEScct",
            "looks": ["sh010.cc", "RGC"],
            "config": ACES_1,
            "display": SDR[0],
            "view": "ACES 1.0 - SDR Video",
        },
        0,
        1,
    ),
    "amf": ({"amf": "in.amf"}, 0, 1),
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sh010.cc").write_text(CC)
    (tmp_path / "show.toml").write_text(GRADED)
    write_cube(tmp_path / "sh010.cube", lambda codes: 0.9 * codes + 0.1 * codes[:, ::-1], 5)
    write_amf(tmp_path / "in.amf", FINISHED, stage("look", cdl(space=LOGC4_ID)), DCDM)
    return tmp_path


def pipeline_of(folder, names):
    return for_lut(Request(**{k: folder / v if k in ("amf", "recipe") else v for k, v in names.items()}))


@pytest.mark.parametrize("case", CASES)
def test_it_reads_back_to_the_same_pixels_with_a_file_only_where_no_id_serves(folder, case):
    names, clfs, cdls = CASES[case]
    pipeline, out = pipeline_of(folder, names), folder / "to vendor" / "<a> 50% é.amf"
    export_amf(out, pipeline)
    assert_allclose(for_lut(Request(amf=out)).lut(CODES), pipeline.lut(CODES), atol=3e-4)
    text = out.read_text("utf-8")
    assert (len(list(out.parent.glob("*.clf"))), text.count("<aces:hash"), text.count("<cdl:Slope")) == (
        clfs,
        clfs,
        cdls,
    )
    assert ("sh010</aces:clipName>" in text) == (case == "shot")


@needs_shared
def test_it_is_valid_against_the_academys_schema(folder):
    schema = xmlschema.XMLSchema(
        SHARED / "samples/amf/schema/acesMetadataFile.xsd", allow="local", defuse="never"
    )
    for names, _, _ in CASES.values():
        export_amf(folder / "a.amf", pipeline_of(folder, names))
        schema.validate(folder / "a.amf")


@pytest.mark.parametrize(
    ("names", "says"),
    [
        ({"target": "sdr", "inverse": True}, "from the scene"),
        ({"recipe": "own.toml"}, "not one of the Academy"),
    ],
)
def test_what_an_amf_cannot_say_is_refused_and_nothing_is_written(folder, names, says):
    (folder / "own.toml").write_text('[[view]]\nname = "Own"\nchroma_compression = 3\ndisplays = ["sRGB"]')
    with pytest.raises(BakeError, match=says):
        export_amf(folder / "out" / "a.amf", pipeline_of(folder, {"space": "Linear Rec.2020", **names}))
    assert not (folder / "out").exists()


def test_the_command_writes_an_amf_and_a_clf_of_it_names_its_transforms(cli, folder):
    made = cli("export", "a.amf", "--input", "LogC4", "--look", "RGC", "--target", "sdr", cwd=folder)
    assert all(each in made.stdout for each in (LOGC4_ID, RGC_ID, SDR_ID))
    write_amf(folder / "b.amf", stage("input", LOGC4_ID), stage("output", SDR_ID))
    assert cli("export", "b.clf", "--amf", "b.amf", "--size", "17", cwd=folder).returncode == 0
    assert ElementTree.parse(folder / "b.clf").findtext("Info/ACEStransformID").split() == [LOGC4_ID, SDR_ID]


@pytest.mark.parametrize(
    ("space", "version", "wanted"),
    [
        ("LogC4", 1, "v1.5:IDT.ARRI.ARRI-LogC4.a1.v1"),
        ("Apple Log", 1, "v1.5:IDT.Apple.AppleLog_BT2020.a1.v1"),
        ("BMDFilm WideGamut Gen5", 1, "v1.5:IDT.BlackmagicDesign.BMDFilm_WideGamut_Gen5.a1.v1"),
        ("D-Log D-Gamut", 1, ".clf"),
        ("DaVinci Intermediate WideGamut", 1, ".clf"),
        ("DaVinci Intermediate WideGamut", 2, ".clf"),
    ],
)
def test_only_ids_that_the_academy_lists_for_that_version_are_written(folder, space, version, wanted):
    view = (
        {"config": ACES_1, "display": SDR[0], "view": "ACES 1.0 - SDR Video"}
        if version == 1
        else {"target": "sdr"}
    )
    export_amf(folder / "a.amf", pipeline_of(folder, {"space": space, **view}))
    root = ElementTree.parse(folder / "a.amf")
    assert root.find(".//{*}inputTransform")[-1].text.endswith(wanted)
    assert [each.text for each in root.find(".//{*}systemVersion")] == list("131" if version == 1 else "200")
