"""A generated program, with marks around the parts that shrinking may take out."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

OPEN, CLOSE, END = "\x01", "\x02", "\x03"


def part(text: str) -> str:
    """Marks text without which the program is still well-formed, and still has a finite grounding."""
    return OPEN + text + CLOSE


def guarded_term(text: str) -> str:
    """Marks a term that has a value in every instance that the body of its rule does not exclude."""
    return f"(  {text}  )"


def listing(items: Iterable[str], separator: str) -> str:
    return "".join(part(item + separator) for item in items) + END


@dataclass(frozen=True)
class Case:
    marked: str
    constants: tuple[str, ...] = ()
    """Definitions for `-c`."""
    settings: tuple[str, ...] = ()
    """Options of myrmex that should change no answer."""

    @property
    def text(self) -> str:
        plain = self.marked.replace(OPEN, "").replace(CLOSE, "")
        return re.sub(f"( ?[,;|:] )?{END}", "", plain)

    @property
    def flags(self) -> list[str]:
        return [word for constant in self.constants for word in ("-c", constant)]

    @property
    def is_aspif(self) -> bool:
        return self.marked.startswith("asp ")

    def has(self, directive: str, aspif_type: int) -> bool:
        return (f"\n{aspif_type} " if self.is_aspif else directive) in self.text

    @property
    def is_meant_unsafe(self) -> bool:
        return re.search(r"\bU\b", self.marked) is not None

    @property
    def guarded_places(self) -> list[str]:
        """The line and the column of each character of such a term, as in `3:14`."""
        lines = enumerate(self.text.split("\n"), 1)
        terms = [(number, term) for number, line in lines for term in re.finditer(r"\(  \S+  \)", line)]
        return [f"{number}:{index + 1}" for number, term in terms for index in range(*term.span())]

    def parts(self) -> list[tuple[int, int]]:
        """Where the marked parts start and end, the longest first."""
        starts, spans = [], []
        for index, character in enumerate(self.marked):
            if character == OPEN:
                starts.append(index)
            elif character == CLOSE:
                spans.append((starts.pop(), index + 1))
        return sorted(spans, key=lambda span: span[0] - span[1])


def shrink(case: Case, still_fails: Callable[[Case], bool]) -> Case:
    """Takes out parts until the failure needs every one that is left."""
    while True:
        before, index = case, 0
        while index < len(parts := case.parts()):
            start, end = parts[index]
            smaller = replace(case, marked=case.marked[:start] + case.marked[end:])
            if still_fails(smaller):
                case = smaller
            else:
                index += 1
        if case == before:
            return case
