"""What a tube and many mixtures cost, beside the plain work that they repeat."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import shockeq
from benchmarks.cases import AIR
from benchmarks.commands import cpu_seconds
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


def auto() -> bool:
    """10^4 shocks with their status, beside the same with the models given and no `slow`."""
    print("choosing the model and judging slow, in 10^4 shocks")
    speeds = {"air": (3000, 7000), "mars": (2000, 8000), "H2:4,O2:2,Ar:94": (600, 3000)}
    mixtures = {"11-species air": (AIR.mixture(), speeds["air"])}
    mixtures |= {
        name: (shockeq.load_mixture(name), its) for name, its in speeds.items()
    }
    solved = True
    for name, (mixture, (low, high)) in mixtures.items():
        us = np.linspace(low, high, 10**4)
        fire = partial(shockeq.normal_shock, mixture, T1=300, p1=100)
        models = np.broadcast_to(fire(us=us).gas, us.shape)
        given = {str(gas): us[models == gas] for gas in set(models)}

        def chosen(fire=fire, us=us) -> np.ndarray:
            return fire(us=us).status

        def plain(fire=fire, given=given) -> list[dict]:
            shocks = [fire(us=its, gas=gas) for gas, its in given.items()]
            return [
                s.flags
                for one in shocks
                for s in (one.initial, one.incident, one.reflected)
            ]

        ratio = np.median([timed(chosen)[0] / timed(plain)[0] for _ in range(3)])
        solved &= fire(us=us).solved.all()
        print(f"  {name}: adds {ratio - 1:.0%} {verdict('50%', ratio <= 1.5)}")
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
            one, many = cpu_seconds(lines, folder)
            print(
                f"  {gas}: {many:.2f} s, {many / one:.1f} times {verdict('3', many <= 3 * one)}"
            )
    return True


def phi() -> bool:
    """The command over a range of phi, beside the same work in another form."""
    print("--phi, over as many rows by another way")
    shock = "shock H2 --oxidizer O2 --diluent Ar:94% --T1 295 --p1 0.05 --us 1800"
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log.csv")
        rows = (
            f"H2:{12 * f / (2 * f + 1)} O2:{6 / (2 * f + 1)} Ar:94,295,0.05,1800\n"
            for f in np.geomspace(0.5, 2, 300)
        )
        log.write_text("mixture,T1_K,p1_atm,us_m_s\n" + "".join(rows))
        cases = {
            "300 shocks, over a log": (f"{shock} --phi 0.5:2:log300", f"shots {log}"),
            **{
                f"1001 {name}s, over a range of T1": (
                    f"{name} CH4 --p1 1 --phi 0.5:1.5:0.001",
                    f"{name} CH4 --p1 1 --phi 1 --T1 300:400:0.1",
                )
                for name in ("flame", "detonation")
            },
        }
        for name, lines in cases.items():
            ours, other = cpu_seconds([line.split() for line in lines], folder)
            met = verdict("1.5", ours <= 1.5 * other)
            print(f"  {name}: {ours:.2f} s, {ours / other:.2f} times {met}")
    return True
