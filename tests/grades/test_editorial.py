"""EDLs and ALEs, as editing programs write them."""

import pytest

from bake import limits
from bake.errors import BakeError
from bake.formats.cdl import Cdl
from bake.grades.ale import read_ale
from bake.grades.edl import read_edl
from tests.oracle import SHARED, needs_shared
from tests.turnover import TIMES, ale, cdl_lines, edl, event, sop

WANTED = Cdl((1.1, 1, 0.9), (0.01, -0.02, 0), (1, 1.1, 0.95), 0.8)
FROM, TO = "* FROM CLIP NAME: a\n", "* TO CLIP NAME: b\n"
DISSOLVE = event(1) + event(1, "B001", "D    024")


@pytest.fixture
def read(tmp_path):
    def run(text, suffix=".edl", **options):
        path = tmp_path / f"cut{suffix}"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return (read_edl if suffix == ".edl" else read_ale)(path, **options)

    return run


def slopes(clips, kind="clip"):
    return [("".join(clip.names.get(kind, ())), clip.cdl and clip.cdl.slope[0]) for clip in clips]


@pytest.mark.parametrize(
    "text",
    [
        f"000001  A001C003_220101_R1AB   V     C        {TIMES} \n*FROM CLIP NAME:  a \n{cdl_lines(1.1)}",
        f"{event(1)}{FROM}* ASC_SOP: (1.1 1 .9) (1e-2 -0.02 0) (1 1.1 0.95)\n* ASC_SAT: 0.8\n",
        f"{event(1)}* asc_sat 0.8\n* asc_sop ( 1.1, 1, 0.9 )( 0.01, -0.02, 0 )( 1, 1.1, 0.95 )\n{FROM}",
        f"{event(1)}{FROM}* ASC_SOP {sop(1.1)} ASC_SAT 0.8\n",
        f"{event(1, 'AX', tracks='AA/V')}M2   AX   050.0   01:00:00:00\n{FROM}{cdl_lines(1.1)}",
        f"{event(1, 'Tape one', tracks='B').replace(':00 ', ';29 ')}{FROM}{cdl_lines(1.1)}",
        f"{event(1)}{event(1, tracks='A2')}{FROM}{cdl_lines(1.1)}{event(2, tracks='A')}{TO}",
        f"{event(1)}{FROM}{cdl_lines(1.1)}{event(1, tracks='A')}* FROM CLIP NAME: b.wav\n",
        f"{event(1, 'BL')}{event(2)}{FROM}{cdl_lines(1.1)}>>> SOURCE A001 A001 060a2b34\n\x1a",
    ],
    ids=[
        "avid",
        "colons",
        "lower case",
        "one line",
        "premiere",
        "drop frame",
        "sound",
        "named sound",
        "black",
    ],
)
def test_spellings_of_an_edl(read, text):
    (clip,) = read(f"TITLE: 2024 cut\nFCM: DROP FRAME\n{text}")
    assert (clip.names["clip"], clip.cdl) == (["a"], WANTED)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (DISSOLVE + FROM + TO + cdl_lines(1.1) + cdl_lines(1.2), [("a", 1.1), ("b", 1.2)]),
        (DISSOLVE + FROM + cdl_lines(1.1) + TO + cdl_lines(1.2), [("a", 1.1), ("b", 1.2)]),
        (DISSOLVE + FROM + TO + cdl_lines(1.2), [("a", None), ("b", 1.2)]),
        (DISSOLVE + FROM + cdl_lines(1.1) + TO, [("a", 1.1), ("b", None)]),
        (
            event(1) + FROM + cdl_lines(1.1) + event(1, kind="W001 030") + TO + cdl_lines(1.2),
            [("a", 1.1), ("b", 1.2)],
        ),
        (
            event(1, kind="K B") + event(1, kind="K 000") + FROM + TO + cdl_lines(1.2),
            [("a", None), ("b", 1.2)],
        ),
        (event(1, kind="D 024") + FROM + TO + cdl_lines(1.2), [("a", None), ("b", 1.2)]),
        (event(1, "BL") + event(1, kind="D 024") + FROM + cdl_lines(1.1), [("a", 1.1)]),
        (event(1) + event(1, "BL", "D 024") + FROM + cdl_lines(1.1), [("a", 1.1)]),
    ],
    ids=["two", "alternating", "one", "between", "wipe", "key", "one line", "fade in", "fade out"],
)
def test_each_side_of_a_transition_keeps_its_own_grade(read, text, wanted):
    assert slopes(read(text)) == wanted


def test_a_dissolve_with_one_grade_says_which_clip_got_it(read):
    assert "incoming" in read(DISSOLVE + FROM + TO + cdl_lines(1.2))[1].remarks[0].text
    assert not any(clip.remarks for clip in read(DISSOLVE + cdl_lines(1.1) + cdl_lines(1.2)))


def test_markers_reels_and_source_files_are_names(read):
    remarks = "* LOC: 01:00:00:12 YELLOW  sh010 fix\n |C:ResolveColorBlue |M:Red car |D:1\n"
    remarks += "* FROM FILE: S:\\a\\b.exr\n"
    (clip,) = read(event(1) + remarks)
    assert clip.names == {
        "marker": ["sh010 fix", "Red car"],
        "source": ["b.exr"],
        "reel": ["A001"],
        "event": ["001"],
    }


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\r", "\r\n"])
def test_line_ends_and_encodings(read, encoding, end):
    for suffix, text in ((".edl", edl({"été": 1.1})), (".ale", ale(f"été\t{sop(1.1)}\t0.8"))):
        (clip,) = read(text.replace("\n", end).encode(encoding), suffix)
        assert (clip.names["clip"], clip.cdl) == (["été"], WANTED)


def test_an_ale_with_trailing_tabs_empty_cells_and_sound(read):
    rows = [
        f'\ta\tV\t"{sop(1.1)}"\t0.8\t\t\t',
        "\tb\tVA1\t\t\t\t",
        "\tc",
        "\tsound\tA1A2",
        "\td\tV\t\t0.5",
        f"\te\tV\t\t\t{sop(1.1)} (0.8)",
    ]
    clips = read(ale(*rows, columns="Color\tNAME\tTracks\tAsc Sop\tASC_SAT\tCDL\t"), ".ale")
    found = {clip.names["clip"][0]: clip.cdl for clip in clips}
    assert found == {"a": WANTED, "b": None, "c": None, "d": Cdl(saturation=0.5), "e": WANTED}


@pytest.mark.parametrize(
    ("suffix", "text", "message"),
    [
        (".edl", "TITLE: nothing\n", "has no events"),
        (".edl", cdl_lines(1.1) + event(1), "line 1: this describes a clip"),
        (".edl", event(1) + "002  A001 V C 01:00:00:00\n" + cdl_lines(1.1), "line 2: an event is"),
        (".edl", event(1) + "*ASC_SOP (1 1 1)(0 0", "line 2: .* is not an ASC_SOP"),
        (".edl", event(1) + cdl_lines("1,1"), "line 2, Slope: .*comma"),
        (".edl", event(1) + cdl_lines("nan"), "line 2, Slope"),
        (".edl", event(1) + "*ASC_SOP (1 1 1)(0 0 0)(1 0 1)", "line 2, Power"),
        (".edl", event(1) + cdl_lines(1.1) + cdl_lines(1.2), "line 4: the clip has a second ASC_SOP"),
        (".edl", event(1) + f"* see A002 {TIMES}\n" + cdl_lines(1.1), "line 2: an event is"),
        (".ale", "Name\tASC_SOP\n", "no Column line"),
        (".ale", ale().replace("TABS", "COMMAS"), "line 2: only tabs"),
        (".ale", ale().replace("Data", ""), "line 6: no Data line"),
        (".ale", ale(f"a\tb\t{sop(1.1)}\t0.8"), "line 9: the row has more cells"),
        (".ale", ale(f"{sop(1.1)}"), 'line 9: a grade stands in the column "Name"'),
        (".ale", ale(f"a\t{sop(1.1)}\t0,8"), "line 9, Saturation"),
    ],
)
def test_a_broken_file_is_refused_at_its_line(read, suffix, text, message):
    with pytest.raises(BakeError, match=message):
        read(text, suffix)


@pytest.mark.parametrize("limit", ["MAX_EDITORIAL_BYTES", "MAX_EDITORIAL_LINES"])
def test_a_file_past_a_limit_is_refused(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(BakeError, match=r"over the limit|more than 3 lines"):
        read(edl({"a": 1.1}))


@needs_shared
def test_the_public_samples():
    folder = SHARED / "samples" / "editorial"
    counts = {"screening_example": 9, "premiere_example": 2, "nucoda_example": 2, "dissolve_test": 4}
    assert {name: len(read_edl(folder / f"{name}.edl")) for name in counts} == counts
    assert slopes(read_ale(folder / "sample_blanks.ale"), "reel") == [("A020E2XZ", 1.1822)]
    assert [clip.cdl.slope[0] for clip in read_ale(folder / "sample_cdl.ale")] == [
        0.8714,
        0.8714,
        0.8604,
        0.8714,
    ]
    assert [clip.cdl for clip in read_ale(folder / "sample.ale")] == [None] * 4
    with pytest.raises(BakeError, match="line 5, Power"):  # its green power is 0, which the ASC forbids
        read_edl(folder / "cdl.edl")
