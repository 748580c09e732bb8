"""What a tube and a log of many mixtures cost, beside the plain work that they repeat."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import shockeq
from benchmarks.cases import AIR
from benchmarks.commands import SHOCKEQ, process
from benchmarks.timing import Run, cost_ratio, timed, verdict


def tube() -> bool:
    """Helium that drives 11-species air, beside the shocks that it makes."""
    print("tube from p4, over a shock of the same speed")
    air, helium, solved = AIR.mixture(), shockeq.load_mixture("He"), True

    def run(function, **given) -> Run:
        seconds, shock = timed(function, air, T1=300, p1=1000, **given)
        return Run(seconds, shock.us)

    for count, gas, area_ratio in (
        (10**4, "equilibrium", 1),
        (10**4, "frozen", 1),
        (1, "equilibrium", 1),
        (10**4, "equilibrium", 4),
    ):
        given = {"driver": helium, "p4": np.geomspace(1e7, 1e5, count), "gas": gas}
        from_p4 = partial(run, shockeq.shock_tube, area_ratio=area_ratio, **given)
        us = from_p4().values
        ratio = cost_ratio(from_p4, partial(run, shockeq.normal_shock, us=us, gas=gas))
        solved &= np.isfinite(us).all()
        print(
            f"  {count:6} shots, {gas}, area ratio {area_ratio}: {ratio:.1f} times "
            f"{verdict('5', ratio <= 5)}"
        )
    return bool(solved)


def mixtures() -> bool:
    """The command, on 1000 shots in hydrogen, oxygen and argon."""
    print("a log with other shares in each row, over one with a single mixture")
    rng = np.random.default_rng(0)
    shots = rng.uniform([290, 10, 1300], [300, 100, 1800], (1000, 3)).round(1)
    shares = {"one": np.tile([4, 2], (1000, 1)), "many": rng.uniform(1, 5, (1000, 2))}
    with tempfile.TemporaryDirectory() as folder:
        for name, its in shares.items():
            rows = (
                f"H2:{a:.4f} O2:{b:.4f} Ar:94,{T1},{p1},{us}\n"
                for (a, b), (T1, p1, us) in zip(its, shots, strict=True)
            )
            Path(folder, name).write_text(
                "mixture,T1_K,p1_torr,us_m_s\n" + "".join(rows)
            )
        for gas in ("equilibrium", "frozen"):
            lines = [
                ["shots", str(Path(folder, name)), "--gas", gas] for name in shares
            ]
            _, *runs = (
                [process([*SHOCKEQ, *line], folder).cpu for line in lines]
                for _ in range(8)
            )
            one, many = np.median(runs, axis=0)
            print(
                f"  {gas}: {many:.2f} s, {many / one:.1f} times {verdict('3', many <= 3 * one)}"
            )
    return True
