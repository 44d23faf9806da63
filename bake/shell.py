"""Commands as a user would type them, in sh, PowerShell and cmd alike."""

import os
import re
import shlex


def typed(*words: str) -> str:
    return " ".join(map(_quoted, words))


def setting(name: str, value: str) -> str:
    """How to set a variable. Windows has two shells, and does not tell which is in use."""
    if os.name == "nt":
        literal = value.replace("'", "''")
        return f"$env:{name} = '{literal}' in PowerShell, or set \"{name}={value}\" in cmd"
    return f"export {name}={shlex.quote(value)}"


def _quoted(word: str) -> str:
    """Double quotes are the ones that all three shells know."""
    if re.fullmatch(r"[\w./:=+-]+", word) or (os.name == "nt" and re.fullmatch(r"[\w./:=+\\-]+", word)):
        return word
    if os.name != "nt" and re.search(r'["$`\\!]', word):
        return shlex.quote(word)
    return f'"{word}"'
