"""Opens a page in Chromium, in a frame of the width under test, and runs a script on it from outside."""

import html
import json
import os
import re
import tempfile

from tests.hosts.programs import program, run

_PARENT = """<iframe src="SOURCE" style="border: 0; width: WIDTHpx; height: 720px"></iframe><pre></pre>
<script>onload = async () => {
  const page = frames[0].document, all = query => [...page.querySelectorAll(query)];
  const result = await (async () => {SCRIPT})().catch(error => ({error: String(error)}));
  document.querySelector("pre").textContent = JSON.stringify(result);
}</script>"""
_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --allow-file-access-from-files --hide-scrollbars --dump-dom "
    "--virtual-time-budget=600000"
)


def in_frame(page, width, script):
    """What `script` returns. It has the frame's document as `page`, and `all(query)`."""
    parent = page.with_name(f"frame-{width}.html")
    text = _PARENT.replace("SOURCE", page.name).replace("WIDTH", str(width)).replace("SCRIPT", script)
    parent.write_text(text, "utf-8")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        dom = run(
            program("chromium"), *_FLAGS.split(), *as_root, f"--user-data-dir={profile}", parent.as_uri()
        )
    result = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", dom)[1]))
    assert "error" not in result, result
    return result
