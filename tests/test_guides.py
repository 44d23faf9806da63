"""The guides' commands run, and do what the guides say."""

import zipfile

from tests.guides import follow
from tests.oracle import ROOT
from tests.verify.luts import SDR, SLOG3, official, to_legal, write_cube

NIGHT = '<ColorCorrection id="n"><SOPNode><Slope>0.9 0.92 1</Slope></SOPNode></ColorCorrection>'


def test_aces_2_in_an_older_host(cli, tmp_path):
    validated = follow("older-hosts.md", tmp_path, cli)["validate ocio"]
    lines = (validated.stderr + validated.stdout).splitlines()
    assert len(lines) <= 10
    assert lines[-1].endswith(f"OCIO={tmp_path}/ocio/configs/config.ocio")
    assert (
        zipfile.ZipFile(tmp_path / "show-config.zip")
        .read("config.ocio")
        .startswith(b"ocio_profile_version: 2.1")
    )


def test_a_lut_for_the_set(cli, tmp_path):
    (tmp_path / "night.cc").write_text(NIGHT)
    *_, checked = follow("on-set.md", tmp_path, cli).values()
    assert "PASS: This LUT is right for its size" in checked.stdout


def test_checking_a_lut_that_was_sent(cli, tmp_path):
    write_cube(tmp_path / "sent.cube", lambda codes: to_legal(official(SLOG3, SDR)(codes)), 17)
    inspected, first, second, *_ = follow("check-a-lut.md", tmp_path, cli).values()
    assert "Cannot tell" in inspected.stdout
    quoted = (ROOT / "docs/guides/check-a-lut.md").read_text("utf-8").split("```text\n")[1].splitlines()[0]
    assert quoted in first.stdout
    assert "would have" in second.stdout
    assert (tmp_path / "reports/sent.cube.html").is_file()
