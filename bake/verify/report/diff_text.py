"""The changes between two configs, in words."""

from collections import Counter
from collections.abc import Sequence

from bake.measure.stats import number
from bake.names import counted, printable
from bake.verify.config_diff import Change

_ORDER = ("changed", "removed", "renamed", "added")
_MOST_ROWS = 22


def diff_lines(changes: Sequence[Change], *, details: bool) -> list[str]:
    """The gravest first. A view that changed alike on several displays is one line."""
    groups: dict[tuple[object, ...], list[Change]] = {}
    for each in sorted(
        changes,
        key=lambda c: (_ORDER.index(c.change), c.kind == "alias", -(c.delta_e.p99 if c.delta_e else 1e9)),
    ):
        key = each.change, each.kind, each.name, each.new_name, each.detail, each.display if details else None
        groups.setdefault(key, []).append(each)
    rows = {change: [_row(group) for key, group in groups.items() if key[0] == change] for change in _ORDER}
    rows = {change: lines for change, lines in rows.items() if lines}
    room, lines = _MOST_ROWS - len(rows), []
    for index, (change, listed) in enumerate(rows.items()):
        share = (
            len(listed)
            if details
            else max(room - sum(min(len(rest), 4) for rest in list(rows.values())[index + 1 :]), 2)
        )
        if len(listed) > share:
            listed = [*listed[: share - 1], f"and {len(listed) - share + 1:,} more, which --details lists"]
        room -= len(listed)
        heading = (
            "Changed, in ΔE ITP at p99 and at worst (1 is just visible)"
            if change == "changed"
            else change.title()
        )
        lines += [heading, *(f"  {printable(line)}" for line in listed)]
    return lines


def _row(group: Sequence[Change]) -> str:
    first = group[0]
    text = f'{first.kind} "{first.name}"' + f' to "{first.new_name}"' * (
        first.new_name not in (None, first.name)
    )
    if first.display:
        text += f' on "{first.display}"' if len(group) == 1 else f" on {len(group)} displays"
    if first.delta_e:
        text += (
            f": {number(first.delta_e.p99)} and {number(first.delta_e.max)}"
            + ", in its inverse only" * first.is_inverse
        )
    return text + f": {first.detail}" * bool(first.detail)


def diff_answer(changes: Sequence[Change]) -> str:
    if not changes:
        return "The same: they have the same names, roles, rules and pixels."
    counts = Counter[str](change.change for change in changes)
    kinds = ", ".join(f"{counts[each]:,} {each}" for each in _ORDER if each in counts)
    return f"Different: {counted(len(changes), 'change')} ({kinds})."
