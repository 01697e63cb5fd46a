"""A polycert plugin: prints the points of a file such as {{x -> 1.5, y -> 2. - 0.5*I}, ...}.

Numbers stay text from end to end, so that no digit is lost.
"""

import json
import re
import sys
from pathlib import Path

NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
COMPLEX = re.compile(rf"(?:(-?{NUMBER})(?=[+-]|$))?(?:\+?(-?{NUMBER})\*I)?")
LIST = re.compile(r"\{(?:\{[^{}]+\}(?:,\{[^{}]+\})*)?\}")


def coordinate(text: str) -> list[str]:
    """The real and the imaginary part."""
    match = COMPLEX.fullmatch(text.replace("*^", "e"))
    if not text or not match:
        raise ValueError(f"{text!r} is not a complex number")
    return [part or "0" for part in match.groups()]


def point(text: str) -> dict[str, list[str]]:
    """The coordinates of one list of rules, by name."""
    rules = (rule.partition("->") for rule in text.split(","))
    return {name: coordinate(value) for name, _, value in rules}


def convert(text: str) -> dict[str, object]:
    """The document that polycert reads."""
    text = "".join(text.split())
    if not LIST.fullmatch(text):
        raise ValueError("expected a whole list of lists of rules")
    points = [point(rules) for rules in re.findall(r"\{([^{}]+)\}", text)]
    variables = list(points[0]) if points else []
    if any(set(other) != set(variables) for other in points):
        raise ValueError("the points name different variables")
    return {
        "format": "polycert-input",
        "version": 1,
        "variables": variables,
        "points": [[other[name] for name in variables] for other in points],
    }


if __name__ == "__main__":
    try:
        print(json.dumps(convert(Path(sys.argv[1]).read_text(encoding="utf-8"))))
    except (OSError, ValueError) as error:
        sys.exit(str(error))
