"""The command's messages, with keywords in place of its flags."""

import re
from typing import Any

# Advice that has another form in Python.
PHRASES = {
    "--instance N runs it by itself, and numbers its rows from 1": "give it to polycert.certify",
    " with --instance N": " and give it to polycert.certify",
    "--list shows each": "`answers` has each",
    "--digits prints": "`solutions` holds",
    "--sweep": "polycert.sweep",
    "`polycert square-up`": "polycert.square_up",
    "`polycert certify --find`": "polycert.certify with find=True",
    "`polycert solve`": "polycert.solve",
}
SWITCHES = ("count", "describe", "find", "portable", "relative", "rounded")
CHOICE = "(?:all|alpha|exact|groebner|khovanskii|krawczyk|macaulay2|multiple|positive|real)"
# Two minus signs in a formula follow a name, a number or a bracket, or else start no word.
FLAG = re.compile(
    rf"(?<![^\s(])--([a-z]{{4,}}(?:-[a-z]+)?|max-bits|map-degree)\b"
    rf"(?: FILE\b| ('[^'\n]*')| ({CHOICE}(?:,{CHOICE})*)\b)?"
)


def keyword(flag: re.Match[str]) -> str:
    name, quoted, choice = flag.groups()
    name = "groups" if name == "group" else name.replace("-", "_")
    if quoted:
        return f"{name}={quoted}"
    if choice:
        return f"{name}={choice.split(',') if ',' in choice else choice!r}"
    return f"{name}=True" if name in SWITCHES else f"`{name}`"


def spelled(text: Any) -> Any:
    """A message or a list of them. Anything else is left as it is."""
    if isinstance(text, list):
        return [*map(spelled, text)]
    if not isinstance(text, str):
        return text
    for phrase, own in PHRASES.items():
        text = text.replace(phrase, own)
    return FLAG.sub(keyword, text)
