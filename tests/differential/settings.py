"""The options for a random program: the defaults, one technique of cdcl forced on, all methods at once, or any."""

import re
import subprocess
from functools import cache
from random import Random


@cache
def techniques(binary: str) -> list[str]:
    """As the refusal of a wrong name lists them."""
    refusal = subprocess.run([binary, "--set=cdcl.without=?"], input="", capture_output=True, text=True).stderr
    if not (listed := re.search(r"takes ([a-z_|]+)\|none", refusal)):
        raise ValueError(f"no list of techniques in: {refusal}")
    return listed[1].split("|")


def draw(seed: int, binary: str) -> tuple[str, ...]:
    random, names = Random(f"settings {seed}"), techniques(binary)
    if seed % 4 == 0:
        return ()
    if seed % 4 == 1:
        alone = names[seed // 4 % len(names)]
        others = ",".join(name for name in names if name != alone)
        return "engine=cdcl", "cdcl.hurried=true", f"cdcl.without={others}"
    if seed % 4 == 2:
        return "cdcl.hurried=true", f"seed={random.randrange(1000)}"
    return (
        f"cdcl.hurried={random.choice(['true', 'true', 'false'])}",
        f"cdcl.without={','.join(name for name in names if random.random() < 0.2) or 'none'}",
        f"engine={random.choice(['auto', 'cdcl'])}",
        f"threads={random.choice([1, 1, 2, 3])}",
        f"seed={random.randrange(1000)}",
    )
