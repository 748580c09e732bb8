"""The x-t diagrams of a shock tube and of an expansion tube."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.errors import InputError
from shockeq.facilities.tube import Tube, paths_in
from shockeq.report.plots import canvas
from shockeq.report.plots.canvas import Drawing, Panel, Plot
from shockeq.report.results.layout import Layout

if TYPE_CHECKING:
    from shockeq.facilities.expansion_tube import ExpansionTube


def is_diagram(layout: Layout, length: str) -> bool:
    """Tell whether to draw an x-t diagram, which needs one shot and the input `length`."""
    if layout.varied or length in layout.inputs or layout.amounts.chosen:
        return not layout.varied and length in layout.inputs
    raise InputError(
        f"--plot: the x-t diagram of one shot needs --{length.replace('_', '-')}. "
        "Or give an input several values."
    )


def wave_diagram(title: str, tube: Tube) -> Plot:
    """Return the x-t diagram of one shot."""

    def draw(drawing: Drawing) -> None:
        panel = _panel(drawing, title, "diaphragm")
        if not tube.solved.all():
            return
        assert tube.test_time is not None and tube.ended_by is not None
        paths = _to_the_wall(tube)
        for index, (name, (x, t)) in enumerate(paths.items()):
            panel.plot(x, 1e3 * t, label=name, **canvas.style(index))
        x, t = paths["shock"]
        wall, start, duration = x[1], 1e3 * t[1], 1e3 * tube.test_time[0]
        canvas.mark(panel, x, 1e3 * t, drawing.flagged.repeat(len(x)))
        _mark_test_time(panel, wall, start, duration)
        panel.set_xlim(np.nanmin(paths["expansion"][0]), wall)
        panel.set_ylim(0, 1.2 * (start + duration))
        for state, (x, t) in _states_between(paths, duration / 1e3).items():
            panel.annotate(state, (x, 1e3 * t), ha="center", va="center", weight="bold")
        panel.set_title(f"Test time {duration:.3g} ms; ended by: {tube.ended_by[0]}")

    return draw


def _to_the_wall(tube: Tube) -> dict[str, Floats]:
    """Return x (m) and t (s) along each wave, with the one that ends the test drawn on.

    That wave crosses the gas at rest as sound does. The others stop at the reflected shock.
    """
    assert tube.test_time is not None and tube.ended_by and tube.reflected
    paths, ending = dict(paths_in(tube)), tube.ended_by[0]
    _, wall, contact, late = paths["shock"].T
    for name in ("expansion", "reflected expansion"):
        paths[name] = _up_to(paths[name], contact, late)
    end = wall + np.array([0, tube.test_time[0]])
    a5 = tube.reflected.a_eq[0]  # the frozen one, if the gas is frozen
    in_test_gas = [[contact[0], end[1] - (wall[0] - contact[0]) / a5], end]
    if ending == "reflected expansion":
        path = paths[ending].T
        onward = in_test_gas if path[-1, 0] < contact[0] else [end]
        paths[ending] = np.vstack([path, onward]).T
    elif ending != "expansion overtakes the shock":
        # The tail, and the diaphragm's station, are rays from the origin.
        tail = paths["expansion"].T[-2]
        ray = tail if ending == "expansion tail" else np.array([0, 1])
        start = _up_to(np.transpose([[0, 0], ray * late[1] / ray[1]]), contact, late)
        first = [contact] if ending == "contact surface" else [start.T[-1]]
        paths[f"wave from the {ending}"] = np.vstack([first, in_test_gas]).T
    return paths


def _up_to(path: Floats, start: Floats, end: Floats) -> Floats:
    """Return lines that stop where they meet the shock that runs from `start` to `end`."""
    (dx, dt), points = end - start, path.T.copy()
    behind = (points[:, 0] - start[0]) * dt - (points[:, 1] - start[1]) * dx
    for i in np.flatnonzero((behind[1:] > 0) & (behind[:-1] <= 0)):
        share = behind[i] / (behind[i] - behind[i + 1])
        met = points[i] + share * (points[i + 1] - points[i])
        if met[1] > start[1]:
            rest = np.argmax(np.append(np.isnan(behind[i + 1 :]), True))  # of this line
            points[i + 1 : i + 1 + rest] = met
    return np.asarray(points.T)


def _states_between(paths: Mapping[str, Floats], duration: float) -> dict[str, Floats]:
    """Return x and t in the middle of each state's triangle in an x-t diagram."""
    burst, wall, contact = paths["shock"].T[:3]
    head, tail = paths["expansion"].T[[1, -2]]
    # States 2 and 3 end where the reflected expansion catches the contact surface.
    x, t = paths["reflected expansion"]
    caught = t[x * contact[1] > 0.999 * t * contact[0]].min(initial=contact[1])
    when, share = min(tail[1], caught), caught / contact[1]
    rising = (contact - wall) * min(1, duration / 2 / (contact - wall)[1])
    corners = {
        "1": [burst, wall, wall * [1, 0]],
        "2": [burst, wall * share, contact * share],
        "3": [burst, tail * when / tail[1], contact * when / contact[1]],
        "4": [burst, head, head * [1, 0]],
        "5": [wall, wall + rising, wall + rising * [0, 2]],
    }
    if -rising[0] < 0.05 * (wall[0] - head[0]):
        del corners["5"]  # there is no room for it beside the bar of the test time
    return {state: np.mean(points, axis=0) for state, points in corners.items()}


def acceleration_diagram(title: str, tube: "ExpansionTube", length: float) -> Plot:
    """Return the x-t diagram of one shot, in an acceleration tube of a length (m)."""

    def draw(drawing: Drawing) -> None:
        panel = _panel(drawing, title, "second diaphragm")
        if not tube.solved.all():
            return
        assert tube.test_time is not None
        start, duration = 1e3 * length / tube.v7[0], 1e3 * tube.test_time[0]
        late, back = 1.25 * (start + duration), length / 4
        two = tube.incident
        sound = two.a_eq if tube.flow == "equilibrium" else two.a_frozen
        head = tube.v2_lab[0] - sound[0]
        tail = tube.v7[0] * (1 - 1 / tube.mach7[0])

        def rays(speeds: Floats) -> tuple[Floats, Floats]:
            t = np.array([0, late, np.nan])
            return np.outer(speeds, t / 1e3).ravel(), np.tile(t, len(speeds))

        early = -1e3 * back / tube.us[0]
        x, t = np.array([[-back, 0, tube.us2[0] * late / 1e3], [early, 0, late]])
        panel.plot(x, t, label="shock", **canvas.style(0))
        canvas.mark(panel, x, t, drawing.flagged.repeat(len(x)))
        panel.plot(*rays(tube.v7), label="contact surface", **canvas.style(1))
        fan = np.linspace(head, tail, 5)
        panel.plot(*rays(fan), label="expansion", **canvas.style(2))
        _mark_test_time(panel, length, start, duration)
        panel.set(xlim=(min(-back, head * late / 2e3), length), ylim=(early, late))
        middle = (tube.v7[0] + tail) / 2e3
        places = {
            "1": (-back / 4, 0.7 * early),
            "2": (min(head * late / 2e3, 0) - back / 4, late / 4),
            "7": (0.9 * length, 0.9 * length / middle),
            "accelerator": (0.75 * length, start / 4),
        }
        for state, place in places.items():
            panel.annotate(state, place, ha="center", va="center", weight="bold")
        panel.set_title(f"Test time at most {duration:.3g} ms")

    return draw


def _mark_test_time(panel: Panel, x: float, start: float, duration: float) -> None:
    """Draw the test time as a bar at x (m). Its `start` and `duration` are in ms."""
    bar: Any = {"color": "0.5", "lw": 6, "solid_capstyle": "butt", "clip_on": False}
    panel.plot([x, x], [start, start + duration], label="test time", **bar)


def _panel(drawing: Drawing, title: str, origin: str) -> Panel:
    """Return an empty x-t diagram, with the reason if its shot failed."""
    (panel,) = drawing.panels(1, title, 4.6)
    panel.set(xlabel=f"Distance from the {origin} (m)", ylabel="Time (ms)")
    panel.set_title(drawing.failure, wrap=True)
    drawing.named = panel
    return panel
