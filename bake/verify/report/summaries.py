"""The verdict in words, as Markdown, and as JUnit XML."""

import re
from xml.etree import ElementTree

from bake.measure.stats import Stats
from bake.measure.stats import number as number
from bake.names import printable
from bake.verify.results import FIGURES, Accuracy

MOST_PROBLEMS = 40  # that a summary lists
_FINDINGS = {
    "other_output": "For another kind of display",
    "other_rendering": "Another rendering",
    "damaged": "Damaged",
}


def cells(stats: Stats | None) -> list[str]:
    return [number(value) for _, value in stats] if stats else ["-"] * 3


def heading(accuracy: Accuracy) -> str:
    if accuracy.finding:
        return _FINDINGS[accuracy.finding]
    if not accuracy.passed and any(view.mistakes for view in accuracy.views):
        return "It has a mistake"
    if accuracy.for_its_size:
        return "Right for its size" if accuracy.passed else "Not right for its size"
    if accuracy.command == "check":
        return "Within tolerance" if accuracy.passed else "Over tolerance"
    if not accuracy.passed:
        return "Do not ship"
    return "Passes as a draft" if accuracy.draft else "Ready to ship"


def verdict(accuracy: Accuracy) -> str:
    views = accuracy.views
    if accuracy.for_its_size:
        return accuracy.for_its_size
    if accuracy.command == "check":
        judged = views[0].measure(accuracy.headline)
        assert judged is not None
        side = "within" if judged.passed else "over"
        return (
            f"The p99 error on {judged.label.lower()} is {number(judged.value)} ΔE ITP, "
            f"{side} the tolerance of {judged.limit:g}."
        )
    if accuracy.passed:
        which = "The view is" if len(views) == 1 else f"All {len(views)} views are"
        return f"{which} within tolerance on every display, and the files are as they were built."
    failed = sum(not view.passed for view in views)
    counts = {
        f"Views that fail: {failed} of {len(views)}.": failed,
        f"Faults in the files: {len(accuracy.faults)}.": accuracy.faults,
        f"Regressions: {len(accuracy.regressions)}.": accuracy.regressions,
    }
    return " ".join(sentence for sentence, any_found in counts.items() if any_found)


def listed_problems(accuracy: Accuracy) -> list[str]:
    problems = accuracy.problems
    more = len(problems) - MOST_PROBLEMS
    return problems[:MOST_PROBLEMS] + [f"{more} more are in the JSON report."] * (more > 0)


def markdown(accuracy: Accuracy) -> str:
    rows = [
        ["View", "Result", "Mean", "p99", "Worst", "Plain mean", "Plain p99", "Plain worst", "Cube reached"]
    ]
    rows.append([":--", ":--", *["--:"] * 7])
    for view in accuracy.views:
        lead = view.measure(accuracy.headline)
        errors = cells(lead.delta_e if lead else None) + cells(lead.plain if lead else None)
        reach = "-" if view.reach is None else f"{view.reach:.1%}"
        rows.append([_literal(view.name), "pass" if view.passed else "**FAIL**", *errors, reach])
    label, meaning = FIGURES[accuracy.headline]
    paragraphs = [
        f"## {_literal(accuracy.subject)}: {'PASS' if accuracy.passed else 'FAIL'}",
        verdict(accuracy),
        "\n".join(f"| {' | '.join(row)} |" for row in rows),
        f"{label}, {meaning}, in ΔE ITP; 1 is about the smallest visible difference. "
        f"Plain is the usual {accuracy.plain_space} bake of the same size. Built at {accuracy.setting}.",
        "\n".join(f"- {_literal(line)}" for line in [*listed_problems(accuracy), *accuracy.notes]),
    ]
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def _literal(text: str) -> str:
    """Text that neither Markdown nor GitHub's maths, mentions and emoji will read as markup."""
    escaped = re.sub(r"[\\`*_\[\]|~#!]", r"\\\g<0>", printable(text).strip())
    escaped = re.sub(r"^(\d*)([-+.)])", r"\1\\\2", escaped)  # would start a list
    for character, entity in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("$", "\\$")):
        escaped = escaped.replace(character, entity)
    return escaped


def junit(accuracy: Accuracy) -> bytes:
    """A suite for the build and one for each view, with a case for each figure that has a limit."""
    suites: list[tuple[str, dict[str, list[str]]]] = [
        ("Build", {"Files are as they were built": accuracy.faults, "No regression": accuracy.regressions})
    ]
    for view in accuracy.views:
        cases = {"Loads in OpenColorIO": [view.error] if view.error else []}
        cases |= {f.title: [] if f.passed else [f.failure] for f in view.figures if f.limit is not None}
        suites.append((view.name, cases))
    root = ElementTree.Element("testsuites", name=printable(accuracy.subject))
    for name, cases in suites:
        suite = ElementTree.SubElement(root, "testsuite", name=printable(name))
        for title, failures in cases.items():
            case = ElementTree.SubElement(suite, "testcase", classname=printable(name), name=printable(title))
            if failures:
                failure = ElementTree.SubElement(case, "failure", message=printable(failures[0]))
                failure.text = "\n".join(map(printable, failures))
    for element in (root, *root):
        for attribute, tag in (("tests", "testcase"), ("failures", "failure")):
            element.set(attribute, str(len(element.findall(f".//{tag}"))))
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True) + b"\n"
