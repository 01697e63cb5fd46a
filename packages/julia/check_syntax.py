"""Parses the repository's Julia files, and the Julia blocks of its docs, with tree-sitter-julia.

This finds errors of syntax where Julia is not installed. It runs nothing.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import tree_sitter_julia
from tree_sitter import Language, Node, Parser

ROOT = Path(__file__).resolve().parents[2]
PARSER = Parser(Language(tree_sitter_julia.language()))


def sources() -> Iterator[tuple[Path, int, str]]:
    """Each piece of Julia, with its file and the number of lines above it."""
    # save.jl is a link to adapters/polycert.jl.
    for path in ROOT.glob("packages/julia/**/*.jl"):
        yield path, 0, path.read_text(encoding="utf-8")
    for path in ROOT.glob("docs/*.md"):
        page = path.read_text(encoding="utf-8")
        for block in re.finditer(r"```julia\n(.*?)```", page, re.DOTALL):
            yield path, page.count("\n", 0, block.start(1)), block[1]


def first_error(text: str) -> int | None:
    """The line of the first error, counted from 1."""
    node: Node = PARSER.parse(text.encode()).root_node
    if not node.has_error:
        return None
    while faulty := [child for child in node.children if child.has_error]:
        node = faulty[0]
    return node.start_point[0] + 1


def main() -> int:
    if first_error("function f(x)\n    x + (1\nend\n") is None:
        sys.exit("the parser accepts an unclosed bracket")
    faults = [
        f"{path.relative_to(ROOT)}:{above + line}: this is not Julia"
        for path, above, text in sources()
        if (line := first_error(text))
    ]
    print("\n".join(faults) or "The Julia code parses.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
