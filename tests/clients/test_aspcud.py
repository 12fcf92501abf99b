"""aspcud, which resolves package dependencies by running gringo and then clasp, with myrmex in the place of either."""

import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from links import CLASP, GRINGO, MYRMEX

# The editor needs a spelling checker. The light one would drive out the installed mailer; the full one needs words.
UNIVERSE = """\
package: editor
version: 1
depends: spelling

package: editor
version: 2
depends: spelling, runtime >= 2

package: light
version: 1
provides: spelling
conflicts: mailer

package: full
version: 1
provides: spelling
depends: words

package: words
version: 1

package: mailer
version: 1
installed: true

package: runtime
version: 1
conflicts: runtime
installed: true

package: runtime
version: 2
conflicts: runtime

request: test
"""
STAND_INS = {
    "both": ["-G", str(GRINGO), "-S", str(CLASP)],
    "gringo": ["-G", str(GRINGO)],
    "clasp": ["-S", str(CLASP)],
    "without links": ["-G", str(MYRMEX), "--grounder-option=--mode=gringo", "-S", str(MYRMEX)],
}


def aspcud(request: str, *flags: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["aspcud", *flags], input=UNIVERSE + request, capture_output=True, text=True, timeout=60)


class Aspcud(unittest.TestCase):
    def test_the_best_installation(self) -> None:
        cases = [
            ("install: editor\n", "paranoid", "editor 1, full 1, mailer 1, runtime 1, words 1"),
            ("install: editor\n", "trendy", "editor 2, full 1, mailer 1, runtime 2, words 1"),
            ("install: editor\n", "-count(new),-count(changed)", "editor 1, light 1, runtime 1"),
            ("remove: mailer\n", "paranoid", "runtime 1"),
        ]
        for name, flags in STAND_INS.items():
            for request, criterion, expected in cases:
                with self.subTest(name, request=request, criterion=criterion):
                    ended = aspcud(request, *flags, f"--criterion={criterion}")
                    packages = sorted(map(" ".join, re.findall(r"package: (\S+)\nversion: (\d+)", ended.stdout)))
                    self.assertEqual((ended.returncode, ", ".join(packages), ended.stderr), (0, expected, ""))

    def test_an_impossible_request_fails(self) -> None:
        for flags in STAND_INS.values():
            self.assertEqual(aspcud("install: light, mailer\n", *flags).stdout, "FAIL\n")

    def test_a_broken_encoding_is_an_error_with_its_place(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            encoding = Path(folder) / "broken.lp"
            encoding.write_text("{ in(P,V) } :- unit(P,V.\n")
            ended = aspcud("install: editor\n", *STAND_INS["both"], "-V2", "-e", str(encoding))
        self.assertNotEqual(ended.returncode, 0)
        self.assertIn(f"{encoding}:1:24-25: error: syntax error", ended.stderr)
