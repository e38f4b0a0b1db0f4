"""Measures how time and memory grow with size, and draws docs/scaling.svg."""

from math import log10

from measure import ROOT
from twins import Comparison, compare
from workloads import WORKLOADS

NAMES = ["birds", "campus", "reviewers", "chain"]
FRACTIONS = [100, 30, 10, 3, 1]
WIDTH, HEIGHT, MARGIN = 230, 200, 44
DECADES = (-2, 1)
"""The time axis runs from 0.01 s to 10 s."""


def panel(index: int, name: str, rows: dict[int, Comparison]) -> str:
    smallest, largest = log10(min(rows)), log10(max(rows))
    left, right, top, bottom = index * WIDTH + MARGIN, (index + 1) * WIDTH - 22, 28, HEIGHT - 26

    def x(size: int) -> float:
        return left + (log10(size) - smallest) / (largest - smallest) * (right - left)

    def y(seconds: float) -> float:
        return bottom - (max(log10(seconds), DECADES[0]) - DECADES[0]) / (DECADES[1] - DECADES[0]) * (bottom - top)

    def line(times: list[float], style: str) -> str:
        points = " ".join(f"{x(size):.0f},{y(seconds):.0f}" for size, seconds in zip(rows, times, strict=True))
        return f'<polyline points="{points}" fill="none" stroke-width="2" {style}/>'

    parts = [f'<text x="{left}" y="16" font-weight="bold">{name}</text>']
    for seconds in (10.0**decade for decade in range(DECADES[0], DECADES[1] + 1)):
        parts.append(f'<path d="M{left} {y(seconds):.0f}H{right}" stroke="#ddd"/>')
        parts.append(f'<text x="{left - 4}" y="{y(seconds) + 4:.0f}" text-anchor="end">{seconds:g} s</text>')
    for size in list(rows)[::2]:
        parts.append(f'<text x="{x(size):.0f}" y="{bottom + 16}" text-anchor="middle">{size:,}</text>')
    parts.append(line([row.twin_seconds for row in rows.values()], 'stroke="#888" stroke-dasharray="5 3"'))
    parts.append(line([row.seconds for row in rows.values()], 'stroke="#0b62c4"'))
    return "\n".join(parts)


def main() -> None:
    panels = []
    print("| Workload | From | To | Time grows | Memory grows |\n|---|--:|--:|--:|--:|")
    for index, name in enumerate(NAMES):
        full = WORKLOADS[name].full_size
        rows = {full // fraction: compare(name, full // fraction) for fraction in FRACTIONS}
        if not all(row.is_right for row in rows.values()):
            raise SystemExit(f"{name}: no right answer")
        small, large = rows[full // 10], rows[full]
        growth = f"{large.seconds / small.seconds:.1f} | {large.megabytes / small.megabytes:.1f}"
        print(f"| {name} | {full // 10:,} | {full:,} | {growth} |", flush=True)
        panels.append(panel(index, name, rows))
    size = f'width="{WIDTH * len(NAMES)}" height="{HEIGHT}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="11">'
    (ROOT / "docs/scaling.svg").write_text("\n".join([opening, f'<rect {size} fill="white"/>', *panels, "</svg>\n"]))


if __name__ == "__main__":
    main()
