"""Step curves over a logarithmic time axis, one for each solver, as SVG."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape

WIDTH, HEIGHT = 760, 420
LEFT, RIGHT, TOP, BOTTOM = 60, 600, 20, 365
FASTEST = 0.01  # seconds; the race records nothing finer
LABEL_HEIGHT = 17
# The colours of Okabe and Ito, which colour-blind readers can tell apart.
STYLES = {
    "ours": ("Arcwise", "#d55e00"),
    "ace": ("ACE", "#0072b2"),
    "cosoco": ("cosoco", "#009e73"),
    "choco": ("Choco", "#cc79a7"),
    "cpsat": ("CP-SAT", "#e69f00"),
    "toulbar2": ("toulbar2", "#56b4e9"),
    "picat": ("Picat", "#000000"),
    "base": ("other build", "#999999"),
    "best-peer": ("best peer", "#555555"),
}


Curve = list[tuple[float, float]]  # from each time on, the height; it starts at 0


def text(x: float, y: float, content: str, anchor: str = "middle", colour: str = "#222222") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}">{escape(content)}</text>'


@dataclass
class Plot:
    title: str
    label: str  # of the vertical axis
    greatest: int  # on that axis
    limit: float

    def x(self, seconds: float) -> float:
        scale = math.log(max(self.limit / FASTEST, 10))
        return LEFT + (RIGHT - LEFT) * math.log(max(seconds, FASTEST) / FASTEST) / scale

    def y(self, height: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * height / self.greatest

    def axes(self) -> Iterable[str]:
        decades = [10.0**power for power in range(-2, 6) if 1.5 * 10.0**power < self.limit]
        for seconds in [*decades, self.limit]:
            yield f'<path d="M{self.x(seconds):.1f} {TOP}V{BOTTOM}" stroke="#e2e2e2"/>'
            yield text(self.x(seconds), BOTTOM + 18, f"{seconds:g}")
        step = next(k * 10**power for power in range(9) for k in (1, 2, 5) if self.greatest <= 10 * k * 10**power)
        for count in range(0, self.greatest + 1, step):
            yield f'<path d="M{LEFT} {self.y(count):.1f}H{RIGHT}" stroke="#e2e2e2"/>'
            yield text(LEFT - 8, self.y(count) + 4, str(count), "end")
        yield text((LEFT + RIGHT) / 2, BOTTOM + 42, "CPU seconds for each instance")
        label = text(-(TOP + BOTTOM) / 2, 20, self.label)
        yield f'<g transform="rotate(-90)">{label}</g>'

    def curves(self, curves: dict[str, Curve]) -> Iterable[str]:
        label_y = -math.inf
        ends = {solver: curve[-1][1] if curve else 0 for solver, curve in curves.items()}
        for solver in sorted(curves, key=lambda solver: -ends[solver]):
            name, colour = STYLES.get(solver, (solver, "#000000"))
            steps = "".join(f"H{self.x(seconds):.1f}V{self.y(height):.1f}" for seconds, height in curves[solver])
            pen = {"ours": 'stroke-width="3"', "best-peer": 'stroke-dasharray="5 3"'}.get(solver, "")
            yield f'<path d="M{LEFT} {BOTTOM}{steps}H{RIGHT}" fill="none" stroke="{colour}" {pen}/>'
            label_y = max(self.y(ends[solver]) + 4, label_y + LABEL_HEIGHT)
            yield text(RIGHT + 10, label_y, f"{name}: {round(ends[solver], 1):g}", "start", colour)

    def draw(self, curves: dict[str, Curve]) -> str:
        lines = [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}"',
            ' font-family="sans-serif" font-size="14" stroke-width="1.5">',
            f"<title>{self.title}</title>",
            f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
            *self.axes(),
            *self.curves(curves),
        ]
        return "\n".join([*lines, "</svg>\n"])
