"""Finds what a user means by a name."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from bake.errors import BakeError
from bake.limits import MAX_NAME_LENGTH

# What a terminal obeys, XML forbids, or an editor takes for a line's end.
CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")


def printable(text: str) -> str:
    return CONTROL.sub(" ", text)


def composed(name: str) -> str:
    """One spelling for an accent, which macOS may store as a character of its own."""
    return unicodedata.normalize("NFC", name.casefold())


def folded(name: str) -> str:
    """Drop case, spaces and punctuation, so that `rec709` is `Rec.709`."""
    return "".join(c for c in composed(name) if c.isalnum())


def _is_part(query: str, name: str) -> bool:
    """Whether it is in a name without cutting a number short, as `HDR 400` would in `HDR 4000`.

    A part of several words starts where a word does: `N-Log` is not in `CanonLog2`.
    """
    part = folded(query)
    if not part or part not in folded(name):
        return False
    before, after = r"(?<!\d)" * part[0].isdigit(), r"(?!\d)" * part[-1].isdigit()
    words = composed(re.sub("(?<=[a-z])(?=[A-Z])", " ", name))
    if re.search(r"(?<![^\W\d_])" + before + r"[\W_]*".join(part) + after, words):
        return True
    is_one_word = not re.search(r"[^\W\d_][\W_]+[^\W\d_]", query)
    return (
        is_one_word
        and re.search(before + r"(?:[\W_]*(?=\d)|(?<=\d)[\W_]*)?".join(part) + after, words) is not None
    )


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def listed(parts: Sequence[str], most: int = 4) -> str:
    return ", ".join(parts[:most]) + f" and {len(parts) - most:,} more" * (len(parts) > most)


def first_lines(lines: Sequence[str], most: int, command: str) -> list[str]:
    """With a last line that says which command or option gives the rest."""
    return [*lines[:most], *[f"and {len(lines) - most:,} more, which {command} gives."] * (len(lines) > most)]


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def match(query: str, choices: Mapping[str, Iterable[str]] | Iterable[str], kind: str) -> str:
    """Return the choice that `query` names: whole in any case, by alias, or by an unambiguous part.

    `choices` holds names, or maps names to their aliases. `kind` is the noun for messages.
    """
    aliases = choices if isinstance(choices, Mapping) else dict.fromkeys(choices, ())
    if query in aliases:
        return query
    spellings = {name: (name, *others) for name, others in aliases.items()}
    wanted = folded(query)
    rounds = (
        [name for name, known in spellings.items() if query.casefold() in map(str.casefold, known)],
        [name for name, known in spellings.items() if wanted and wanted in map(folded, known)],
        [name for name in spellings if _is_part(query, name)],
        [name for name, known in spellings.items() if any(_is_part(query, k) for k in known)],
    )
    for found in rounds:
        if len(found) == 1:
            return found[0]
        if found:
            raise BakeError(f'The {kind} "{query}" could be {quoted(found)}. Give more of the name.')
    raise BakeError(f'There is no {kind} "{query}". {suggest(query, spellings)}')


def suggest(query: str, spellings: Mapping[str, Iterable[str]]) -> str:
    """A sentence offering the names whose spellings are nearest to `query`."""

    def likeness(name: str) -> float:
        known = (name, *spellings[name])
        return max(
            difflib.SequenceMatcher(None, folded(query[:MAX_NAME_LENGTH]), folded(k)).ratio() for k in known
        )

    ranked = sorted(spellings, key=likeness, reverse=True)
    if near := [name for name in ranked[:3] if likeness(name) >= 0.6]:
        return f"Did you mean {quoted(near)}?"
    if not ranked:
        return "None is defined."
    return (
        f"Choose from {quoted(spellings)}." if len(ranked) <= 12 else f"The nearest are {quoted(ranked[:5])}."
    )
