"""The page as Chromium lays it out."""

import pytest

from tests.hosts.browser import in_frame

pytestmark = pytest.mark.hosts

MEASURE = """
  const boxes = all("img, figcaption, h1, h2, h3, td, th, p").map(e => [e, e.getBoundingClientRect()])
    .filter(([e, box]) => box.width && !e.closest(".wide"));
  const cross = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
  return {
    width: page.documentElement.scrollWidth,
    summaryEnd: page.querySelector("#summary").getBoundingClientRect().bottom,
    drawn: all("img").map(image => image.naturalWidth > 0),
    spilling: all("td, th").filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.textContent),
    overlapping: boxes.filter(([e, a]) => boxes.some(([f, b]) => e != f && cross(a, b)))
      .map(([e]) => e.textContent),
  };
"""


@pytest.mark.parametrize("width", [1280, 360])
def test_the_page_fits_and_gives_its_answer_on_the_first_screen(reported, width):
    layout = in_frame(reported[0] / "reports" / "index.html", width, MEASURE)
    assert layout["width"] <= width
    assert layout["summaryEnd"] < 720
    assert layout["drawn"] == [True] * 20
    assert layout["spilling"] == layout["overlapping"] == []
