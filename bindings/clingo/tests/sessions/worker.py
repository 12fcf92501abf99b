"""Prints what each of some sessions sees, on whichever engine the process has: `worker.py FIRST COUNT`."""

import faulthandler
import json
import sys
import traceback
from random import Random

import reach  # isort: split

import applications
import steps
import terms

# Few sessions are enough for each of the small kinds.
KINDS = [steps.files, *terms.SESSIONS, *applications.SESSIONS] + [steps.steps] * 49
# The seconds after which a session counts as hung.
PATIENCE = 120


def transcript(seed: int) -> list[str]:
    lines: list[str] = []
    try:
        lines.extend(map(str, KINDS[seed % len(KINDS)](Random(seed))))
    except Exception:
        lines.append("failed: " + traceback.format_exc())
    return lines


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for seed in range(first, first + count):
        faulthandler.dump_traceback_later(PATIENCE, exit=True)
        print(json.dumps(transcript(seed)), flush=True)
    print(json.dumps({"is_myrmex": reach.IS_MYRMEX, "reached": sorted(reach.reached)}))
