"""What the libraries export, and what the dynamic linker binds clingo's names to."""

import re
import sysconfig
from pathlib import Path

from engines import BINARIES, EngineTest

PACKAGES = Path(sysconfig.get_path("platlib"))
IS_CLINGOS = re.compile(r"(g_)?clingo_").match


class Linking(EngineTest):
    def exports(self, library: Path) -> set[str]:
        listing = self.output(self.command("nm", "--dynamic", "--defined-only", library))
        return {line.split()[-1] for line in listing.splitlines()}

    def test_it_exports_exactly_what_the_header_declares(self) -> None:
        header = re.sub(r"//.*", "", (PACKAGES / "clingo/clingo.h").read_text(encoding="utf-8"))
        functions = set(re.findall(r"CLINGO_VISIBILITY_DEFAULT[^;(#]*?\b(clingo_\w+)\s*\(", header))
        tables = set(re.findall(r"\bg_clingo_\w+", header))
        self.assertEqual((len(functions), len(tables)), (254, 2))
        self.assertEqual(set(filter(IS_CLINGOS, self.exports(BINARIES / "libclingo.so"))), functions | tables)
        self.assertIn("[libclingo.so.4]", self.output(self.command("readelf", "--dynamic", BINARIES / "libclingo.so")))

    def bindings(self, *start: str) -> dict[str, set[str]]:
        """For each library, the names of clingo's that are bound to it."""
        imports = "import clingo, clingcon, clingodl, clingolpx"
        log = self.theirs(*start, "-c", imports, LD_BIND_NOW="1", LD_DEBUG="bindings").stderr
        bound: dict[str, set[str]] = {}
        for library, name in re.findall(r" to (\S+) \[\d+\]: normal symbol `((?:g_)?clingo_\w+)'", log):
            bound.setdefault(Path(library).name.split(".")[0], set()).add(name)
        return bound

    def test_every_name_of_clingos_binds_to_myrmex(self) -> None:
        """The packages reach the engine only through these names, so nothing of clingo's solver can run."""
        without = self.bindings()
        self.assertEqual(list(without), ["_clingo"])
        self.assertGreater(len(without["_clingo"]), 240)
        self.assertEqual(self.bindings("-m", "myrmex"), {"libclingo": without["_clingo"]})

    def test_libmyrmex_has_nothing_of_it(self) -> None:
        self.assertEqual([name for name in self.exports(BINARIES / "libmyrmex.so") if "clingo" in name], [])
        # The tables of symbols, strings and scripts are the global state that clingo's API needs.
        tables = re.compile(r"clingo::(symbol::table::TABLE|strings::TABLE|scripts::INTERPRETERS)")
        for library, count in (("libclingo.so", 3), ("libmyrmex.so", 0)):
            names = self.output(self.command("nm", "--demangle", BINARIES / library))
            self.assertEqual(len(set(tables.findall(names))), count, library)
