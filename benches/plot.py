"""Draws the race's ratios as bars on a logarithmic scale, in SVG."""

import math
from html import escape

ROW, LABELS, DECADE = 18, 210, 100
LOWEST, HIGHEST = -1, 3


def place(ratio: float) -> float:
    return LABELS + DECADE * (min(max(math.log10(ratio), LOWEST), HIGHEST) - LOWEST)


def plot(rows: list[tuple[str, float]]) -> str:
    bottom, width = ROW * (len(rows) + 2), place(10**HIGHEST) + 50
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {bottom + 2 * ROW}" width="{width}"'
        ' font-family="sans-serif" font-size="12"><rect width="100%" height="100%" fill="white"/>',
        f'<text x="{LABELS}" y="{ROW}">clingo\'s time over myrmex\'s (in the group anytime, its cost)</text>',
    ]
    for power in range(LOWEST, HIGHEST + 1):
        x = place(10.0**power)
        parts.append(f'<path d="M{x} {1.5 * ROW}V{bottom}" stroke="#ccc"/>')
        parts.append(f'<text x="{x}" y="{bottom + ROW}" text-anchor="middle">{10**power}</text>')
    for index, (name, ratio) in enumerate(rows):
        (left, right), y = sorted([place(1), place(ratio)]), ROW * (index + 2)
        colour = "#2a7ab0" if ratio >= 1 else "#c8501e"
        parts.append(f'<text x="{LABELS - 8}" y="{y + 10}" text-anchor="end">{escape(name)}</text>')
        parts.append(f'<rect x="{left:.1f}" y="{y}" width="{right - left:.1f}" height="12" fill="{colour}"/>')
        parts.append(f'<text x="{right + 4:.1f}" y="{y + 10}">{ratio:.{int(ratio < 10)}f}</text>')
    return "\n".join([*parts, "</svg>\n"])
