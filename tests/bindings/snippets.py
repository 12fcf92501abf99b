"""Runs the blocks of one host language in README.md and docs/*.md. tests/docs.rs runs the other kinds of blocks.

A block is a whole program. It is saved in a scratch folder and given to the command in RUNNER. It must succeed, and
print the `text output` block that follows it, if one does. A block with the tag `fragment` must instead be quoted
from an example or from the binding.
"""

import re
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^ *```(.*)\n((?:.*\n)*?) *```$", re.MULTILINE)
FILES = {"cpp": "main.cpp", "java": "Main.java", "prolog": "main.pl"}


def matches(wanted: str, output: str) -> bool:
    """A line `...` stands for any lines, and `...` within a line for any text.

    >>> matches("a...c\\n...\\nz\\n", "abc\\nx\\ny\\nz\\n"), matches("1\\n", "12\\n"), matches("1\\n", "1\\n2\\n")
    (True, False, False)
    """
    lines = (line.rstrip() for line in wanted.splitlines())
    parts = (r"(?:.*\n)*" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + r"\n" for line in lines)
    return re.fullmatch("".join(parts), "".join(line.rstrip() + "\n" for line in output.splitlines())) is not None


def is_quoted(language: str, fragment: str) -> bool:
    files = (path for top in ("examples", "bindings") for path in (ROOT / top / language).rglob("*") if path.is_file())
    squeezed = b"".join(fragment.encode().split())
    return any(squeezed in b"".join(path.read_bytes().split()) for path in files)


def fault_in_run(command: str, folder: Path, wanted: str) -> str | None:
    ended = subprocess.run(
        command, shell=True, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", timeout=300
    )
    if ended.returncode == 0 and matches(wanted, ended.stdout):
        return None
    return f"it ends with status {ended.returncode}, and prints\n{ended.stdout}{ended.stderr}"


def try_page(page: Path, language: str, runner: str, folder: Path) -> list[str | None]:
    """What is wrong with each block of the language, or None."""
    text = page.read_text(encoding="utf-8")
    blocks = [(found.start(), found[1].split(), textwrap.dedent(found[2])) for found in BLOCK.finditer(text)]
    (folder / "examples").symlink_to(ROOT / "examples")
    faults: list[str | None] = []
    for (start, tags, body), (_, next_tags, next_body) in zip(blocks, [*blocks[1:], (0, [], "")], strict=False):
        for name in (tag.removeprefix("file=") for tag in tags if tag.startswith("file=")):
            (folder / name).write_text(body, encoding="utf-8")
        if tags[:1] != [language]:
            continue
        if "fragment" in tags:
            fault = None if is_quoted(language, body) else f"it is not in examples/{language} or bindings/{language}"
        else:
            (folder / FILES[language]).write_text(body, encoding="utf-8")
            fault = fault_in_run(f"{runner} {FILES[language]}", folder, next_body if "output" in next_tags else "...")
        line = text.count("\n", 0, start) + 1
        faults.append(fault and f"{page.relative_to(ROOT)}:{line}: {fault}")
    return faults


def main() -> None:
    if len(sys.argv) != 3 or sys.argv[1] not in FILES or not sys.argv[2]:
        sys.exit(f"usage: snippets.py {'|'.join(FILES)} RUNNER")
    language, runner = sys.argv[1:]
    results = []
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        with tempfile.TemporaryDirectory() as folder:
            results += try_page(page, language, runner, Path(folder))
    if not results:
        sys.exit(f"error: no page has a block of {language}")
    if any(results):
        sys.exit("\n".join(filter(None, results)))
    print(f"{len(results)} blocks of {language} do what their pages say")


if __name__ == "__main__":
    main()
