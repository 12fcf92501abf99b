"""Draws ratios as bars, and solving times as a cactus plot, on logarithmic scales in SVG."""

import math
from html import escape

ROW, LABELS, DECADE = 18, 210, 100
LOWEST, HIGHEST = -1, 3
BLUE, RED = "#2a7ab0", "#c8501e"


def place(ratio: float) -> float:
    return LABELS + DECADE * (min(max(math.log10(ratio), LOWEST), HIGHEST) - LOWEST)


def picture(width: float, height: float, parts: list[str]) -> str:
    start = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}"'
        ' font-family="sans-serif" font-size="12"><rect width="100%" height="100%" fill="white"/>'
    )
    return "\n".join([start, *parts, "</svg>\n"])


def plot(rows: list[tuple[str, float]]) -> str:
    bottom, width = ROW * (len(rows) + 2), place(10**HIGHEST) + 50
    parts = [f'<text x="{LABELS}" y="{ROW}">clingo\'s time over myrmex\'s (in the group anytime, its cost)</text>']
    for power in range(LOWEST, HIGHEST + 1):
        x = place(10.0**power)
        parts.append(f'<path d="M{x} {1.5 * ROW}V{bottom}" stroke="#ccc"/>')
        parts.append(f'<text x="{x}" y="{bottom + ROW}" text-anchor="middle">{10**power}</text>')
    for index, (name, ratio) in enumerate(rows):
        (left, right), y = sorted([place(1), place(ratio)]), ROW * (index + 2)
        colour = BLUE if ratio >= 1 else RED
        parts.append(f'<text x="{LABELS - 8}" y="{y + 10}" text-anchor="end">{escape(name)}</text>')
        parts.append(f'<rect x="{left:.1f}" y="{y}" width="{right - left:.1f}" height="12" fill="{colour}"/>')
        parts.append(f'<text x="{right + 4:.1f}" y="{y + 10}">{ratio:.{int(ratio < 10)}f}</text>')
    return picture(width, bottom + 2 * ROW, parts)


def cactus(ours: list[float], theirs: list[float], instances: int, limit: float) -> str:
    """How many of the instances each solver finishes within a time. The lists have the seconds of those it does."""
    left, width, bottom = 3 * ROW, 480, 300

    def x(seconds: float) -> float:
        return left + width * math.log(max(seconds, 0.1) / 0.1) / math.log(limit / 0.1)

    def y(count: int) -> float:
        return bottom - (bottom - 2 * ROW) * count / instances

    parts = [f'<text x="{left}" y="{ROW}">Instances solved, of {instances}, within so many seconds each</text>']
    for seconds in sorted({10.0**power for power in range(-1, math.floor(math.log10(limit)) + 1)} | {limit}):
        parts.append(f'<path d="M{x(seconds):.1f} {y(instances)}V{bottom}" stroke="#ccc"/>')
        parts.append(f'<text x="{x(seconds):.1f}" y="{bottom + ROW}" text-anchor="middle">{seconds:g}</text>')
    for count in range(0, instances + 1, math.ceil(instances / 40) * 10):
        parts.append(f'<path d="M{left} {y(count):.1f}h{width}" stroke="#ccc"/>')
        parts.append(f'<text x="{left - 8}" y="{y(count) + 4:.1f}" text-anchor="end">{count}</text>')
    for name, times, colour, shift in (("myrmex", ours, BLUE, -2), ("clingo", theirs, RED, 10)):
        steps = "".join(f"H{x(seconds):.1f}V{y(count):.1f}" for count, seconds in enumerate(sorted(times), 1))
        parts.append(f'<path d="M{left} {bottom}{steps}H{left + width}" fill="none" stroke="{colour}"/>')
        label = f'x="{left + width + 6}" y="{y(len(times)) + shift:.1f}" fill="{colour}"'
        parts.append(f"<text {label}>{name}, {len(times)}</text>")
    return picture(left + width + 5 * ROW, bottom + 2 * ROW, parts)
