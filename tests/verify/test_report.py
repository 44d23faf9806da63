"""The page, the JSON, the JUnit file and the summary of one real run."""

import base64
import json
import re
from html.parser import HTMLParser
from importlib import import_module
from xml.etree import ElementTree

import numpy as np
import pytest
from markdown_it import MarkdownIt

from bake import limits
from bake.verify.report.page import room_for_pictures
from bake.verify.report.palette import error_colours
from bake.verify.report.pictures import draw_pictures
from bake.verify.report_plates import MOST_PLATES, generated_plate, load_plates
from tests.verify.builds import HDR_NAME, SDR_NAME, write_plate

pytestmark = pytest.mark.xdist_group("accuracy")


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.texts = set(), [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data.strip())


def read(reported, name):
    return (reported[0] / "reports" / name).read_text("utf-8")


def test_a_good_run_prints_its_table_and_no_warning(reported):
    process = reported[1]
    assert process.returncode == 0, process.stdout
    assert all(re.match(r"\[\d/2\]", line) for line in process.stderr.splitlines())
    assert f"{SDR_NAME}, 17 points" in process.stdout
    assert f"{HDR_NAME}, 17 points" in process.stdout
    assert re.search(r"returns 9\d\.\d% of the display cube", process.stdout)


def test_the_page_needs_nothing_else_and_names_stay_text(reported):
    html = read(reported, "index.html")
    page = Page(html)
    assert not page.tags & {"script", "link", "iframe"}
    assert "url(" not in html
    assert all(link.startswith(("data:image/", "#")) for link in page.links)
    assert {SDR_NAME, HDR_NAME, "<i>$y$.exr"} <= set(page.texts)
    assert "<b>Show" not in html


def test_the_page_has_every_part_for_each_view(reported):
    page = Page(read(reported, "index.html"))
    for title in (
        "Tone curve",
        "Error by hue and exposure",
        "Error by chromaticity",
        "Trilinear",
        "Test image",
    ):
        assert page.texts.count(title) == 2
    plots = [base64.b64decode(link.split(",")[1]).decode() for link in page.links if "svg" in link[:20]]
    assert len(plots) == 8
    assert all("(ΔE ITP)" in plot for plot in plots)
    assert sum("webp" in link[:20] for link in page.links) == 2 * 2 * 3
    assert page.texts.count("ΔE 2000") == 1
    assert sum("mapped for this page: HDR" in text for text in page.texts) == 4
    assert any(
        re.fullmatch(r"Constant \{\n inputs 0\n color \{(\S+ ){3}1\}\n\}", text) for text in page.texts
    )
    assert set(json.loads(read(reported, "accuracy.json"))["sha256"].values()) <= set(page.texts)


def test_the_json_is_versioned_strict_and_free_of_this_machine_s_paths(reported):
    text = read(reported, "accuracy.json")
    data = json.loads(text, parse_constant=pytest.fail)
    assert (data["version"], data["passed"]) == (1, True)
    assert str(reported[0]) not in text + read(reported, "index.html")
    for view in data["views"]:
        gated = {m["display"] for m in view["measures"] if m["name"] == "round_trip" and m["limit"]}
        assert gated == set(view["displays"])


def test_the_summary_keeps_names_as_text_in_their_cells(reported):
    page = Page(MarkdownIt("commonmark").enable("table").render(read(reported, "summary.md")))
    assert {SDR_NAME, HDR_NAME, "<b>Show: PASS"} <= set(page.texts)
    assert not page.tags & {"script", "em", "b"}


def test_junit_has_a_suite_for_each_view(reported):
    root = ElementTree.fromstring(read(reported, "junit.xml"))
    assert [suite.get("name") for suite in root] == ["Build", SDR_NAME, HDR_NAME]
    assert (root.get("failures"), int(root.get("tests"))) == ("0", len(root.findall(".//testcase")))


def test_pictures_are_left_out_rather_than_pass_the_page_s_limit(copied, monkeypatch):
    module, shown = import_module("bake.verify.validate"), []
    monkeypatch.setattr(module, "room_for_pictures", lambda *counts: 100_000)
    monkeypatch.setattr(
        module, "draw_pictures", lambda *arguments: shown.append(draw_pictures(*arguments)) or shown[0]
    )
    monkeypatch.setattr(module, "write_file", lambda path, content: None)
    module.validate(copied)
    assert not shown[0].complete
    assert (
        0 < sum(len(image) for item in shown[0].plots + shown[0].comparisons for image in item.images) < 1e5
    )
    assert all(views * room_for_pictures(views) < 7e6 for views in (1, 11, limits.MAX_VIEWS))


def test_a_long_sequence_is_sampled_from_first_frame_to_last(tmp_path):
    for frame in range(MOST_PLATES + 5):
        write_plate(tmp_path / f"{frame:03}.exr")
    plates, notes = load_plates(tmp_path)
    assert (len(plates), plates[0].name, plates[-1].name) == (MOST_PLATES, "000.exr", "036.exr")
    assert notes


def test_the_test_image_s_chart_has_the_published_grey():
    """The fourth grey patch reflects about 19%, and the middle chart is at normal exposure."""
    patch = generated_plate().colours[3 + 3 * 19 + 9, 240 + 3 + 3 * 19 + 9]
    assert patch == pytest.approx([0.19] * 3, abs=0.01)


def test_larger_errors_are_lighter_so_the_maps_need_no_colour_vision():
    errors = np.geomspace(0.1, 10, 20)[None]
    luminance = error_colours(errors, errors > 0)[0] ** 2.2 @ [0.2126, 0.7152, 0.0722]
    assert (np.diff(luminance) > 0).all()
