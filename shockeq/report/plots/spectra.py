"""Figures of atomic lines: a spectrum, and the plot that gives a temperature."""

from typing import TYPE_CHECKING, Any

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.constants import BOLTZMANN, ELEMENTARY_CHARGE
from shockeq.report.plots import canvas
from shockeq.report.plots.canvas import Drawing, Plot, formula
from shockeq.report.results.layout import Layout
from shockeq.report.results.spectra import temperature_title
from shockeq.spectra.emission import Lines
from shockeq.spectra.line_lists import NM, medium_of

if TYPE_CHECKING:
    from shockeq.spectra.temperature import Boltzmann

_MOST_NAMES = 10
_ROOM = 0.03  # of the range, for a name
_SEEN = 0.02  # of the highest peak
_NAME: dict[str, Any] = {"rotation": 90, "ha": "center", "va": "bottom", "size": 7}


def spectrum(layout: Layout, result: Lines, resolution: float, vacuum: bool) -> Plot:
    """Return a figure of what an instrument of some resolution (m) sees, a panel a state."""
    wavelength, light = result.spectrum(resolution)
    centres = (result.wavelength_vac if vacuum else result.wavelength_air) / NM
    strengths = result.emission if result.radiance is None else result.radiance
    ylabel = "Emission (W/(m³" if result.radiance is None else "Radiance (W/(m²"
    xlabel = (
        f"Wavelength in {medium_of(vacuum)} (nm), "
        f"at a resolution of {resolution / NM:.3g} nm"
    )

    def draw(drawing: Drawing) -> None:
        x, parts = wavelength / NM, drawing.groups(map(layout.label_of, layout.inputs))
        grid, room = drawing.panels(len(light), layout.title), _ROOM * np.ptp(x)
        flagged = drawing.flagged.reshape(len(light), -1)
        for point, (panel, y) in enumerate(zip(grid, light * NM, strict=True)):
            title = next(k for k, rows in parts.items() if point * len(centres) in rows)
            panel.plot(x, y, color="black", linewidth=0.6)
            panel.set(xlabel=xlabel, ylabel=f"{ylabel} sr nm))", title=title)
            panel.set(xlim=x[[0, -1]], ylim=(0, 1.35 * y.max() if y.max() > 0 else 1))
            heights = np.interp(centres, x, y)
            for line in _apart(centres, strengths[point], heights, room):
                top = y[np.abs(x - centres[line]) < room / 3].max(initial=heights[line])
                if top > 1.5 * heights[line]:  # its name would seem the neighbour's
                    continue
                name = f" {formula(result.species[line])} {centres[line]:.2f}"
                panel.text(centres[line], top, name, **_NAME)
            marked = flagged[point] & (heights > _SEEN * y.max())
            canvas.mark(panel, centres, heights, marked, joined=False)

    return draw


def _apart(
    centres: Floats, strengths: Floats, heights: Floats, room: float
) -> list[int]:
    """Return the strongest line of each of the highest peaks that have `room` for a name."""
    chosen: list[int] = []
    left = heights > _SEEN * heights.max()
    while left.any() and len(chosen) < _MOST_NAMES:
        top = np.where(left, heights, 0)
        chosen.append(int(np.where(top > 0.8 * top.max(), strengths, -1).argmax()))
        left &= np.abs(centres - centres[chosen[-1]]) > room
    return chosen


def temperature(result: "Boltzmann", reading: str) -> Plot:
    """Return Boltzmann's or Saha's plot, in which lines that are left out are hollow."""

    def draw(drawing: Drawing) -> None:
        (panel,) = drawing.panels(1, temperature_title(result), 4.0)
        x, y = result.x / ELEMENTARY_CHARGE, result.y
        for index, name in enumerate(dict.fromkeys(result.species)):
            look = canvas.style(index, 1)
            look.update(linestyle="", elinewidth=0.6, markersize=5)
            for used, words in ((True, ""), (False, ", left out")):
                at = (result.species == name) & (result.used == used) & np.isfinite(y)
                look["fillstyle"] = "full" if used else "none"
                look["label"] = formula(name) + words
                if at.any():
                    panel.errorbar(x[at], y[at], result.y_sigma[at], **look)
        ends = np.array([np.nanmin(x), np.nanmax(x)])
        line = -ends * ELEMENTARY_CHARGE / (BOLTZMANN * result.T)
        panel.plot(ends, line, color="0.5", label="Fit", zorder=1)
        canvas.mark(panel, x, result.y, drawing.flagged & result.used, joined=False)
        is_saha = bool(np.nanmax(result.x - result.E_upper) > 0)
        above = ", above the atom" * is_saha
        panel.set_xlabel(f"Energy of the upper level{above} (eV)")
        panel.set(ylabel="ln(n / g), less its intercept", title=reading)
        drawing.named = panel

    return draw
