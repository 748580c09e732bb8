"""The equations of the fluids: against teqp's own mixtures, across the join, and without it."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.constants import R

from shockeq import equilibrate, load_mixture
from shockeq.equilibrium.nonideal import series
from shockeq.equilibrium.nonideal.fluids import FOLDER, fluid, fluid_names, fluids_of
from shockeq.equilibrium.nonideal.mixing import Blend
from shockeq.library.catalogue import open_catalogue

teqp = pytest.importorskip("teqp")

from shockeq.equilibrium.nonideal.reference import exact, teqp_file  # noqa: E402
from tools import fluids as tool  # noqa: E402

ATM = 101325.0


def test_each_fluid_is_its_species():
    assert fluid_names() == tool.NAMES.keys()
    for name in fluid_names():
        about = teqp_file(f"fluids/{fluid(name).equation.name}")["EOS"][0]
        mass = open_catalogue().load(name).molar_mass
        assert about["molar_mass"] == approx(mass, rel=3e-4), name


def test_the_tool_writes_the_bundled_file():
    import tomli

    made, kept = map(
        tomli.loads, (tool.fluid_file("Xe"), (FOLDER / "Xe.toml").read_text())
    )
    for key in ("series", "saturation"):
        np.testing.assert_allclose(made.pop(key), kept.pop(key), rtol=1e-4, atol=1e-5)
    assert made == kept


def test_each_series_is_its_equation_in_thin_gas():
    """In p / n k T, to 3000 K, and up to the saturated vapour."""
    for name in sorted(fluid_names()):
        one = fluid(name)
        known, p, *_ = one.saturation
        T = np.geomspace(max(known[0], one.T_critical / 2), 3000, 60)
        vapour = np.exp(np.interp(T, known, np.log(p), right=30)) / (R * T)
        tau, delta = (
            one.T_critical / T,
            np.minimum(vapour / one.n_critical, series.THIN),
        )
        ours = series.Equations([one.equation]).series(tau)(delta, np.arange(len(T)))
        assert ours[1, 0] == approx(exact(one.equation)(tau, delta)[1], abs=7e-4), name


@pytest.mark.parametrize("seed", range(6))
def test_a_dense_mixture_is_that_of_teqp(seed):
    rng = np.random.default_rng(seed)
    common = "N2 O2 CO2 CO CH4 C2H6 C3H8 H2 Ar Kr NH3 n-C7H16 SF6".split()
    names = sorted(rng.choice(common, 5, replace=False).tolist())
    species = tuple(map(open_catalogue().load, names))
    folder = teqp.get_datapath()
    model = teqp.build_multifluid_model(
        [tool.NAMES[name] for name in names],
        folder,
        f"{folder}/dev/mixtures/mixture_binary_pairs.json",
        {"estimate": "Lorentz-Berthelot", "Rmodel": "CODATA"},
    )
    x, T, n = rng.dirichlet(np.ones(5)), rng.uniform(500, 2000), rng.uniform(3000, 9000)
    blend = Blend(fluids_of(species, species), x[:, None])
    alpha, mu, by_amounts, by_T = blend.potentials(np.array([T]), np.array([n]))
    theirs = model.get_deriv_mat2(T, n, x).ravel()[[0, 1, 2, 3, 4, 6]]
    assert np.ravel(alpha) == approx(theirs, abs=1e-9)
    gradient = model.build_Psir_gradient_autodiff(T, n * x) / (R * T)
    assert mu[:, 0] == approx(gradient, abs=1e-8)
    hessian = model.build_Psir_Hessian_autodiff(T, n * x) * n / (R * T)
    assert by_amounts[..., 0] == approx(hessian, abs=1e-8)
    warming = model.build_d2PsirdTdrhoi_autodiff(T, n * x) / R - gradient
    assert by_T[:, 0] == approx(warming, abs=1e-8)


@pytest.mark.parametrize(
    ("gas", "coldest"),
    [
        ("air", 200),
        ("He:1,Ar:1", 200),
        ("CO2:1,N2:1", 300),
        ("CH4:1,air:9", 700),
        ("H2O", 700),
        ("Xe", 300),
    ],
)
def test_the_slopes_are_those_of_the_state_across_the_joins(gas, coldest):
    rng, step, mixture = np.random.default_rng(0), 2e-5, load_mixture(gas)
    T = coldest * (99_000 / coldest) ** rng.random(40) ** 2
    # From well below the join to above it, and to 2000 atm.
    p = np.minimum(R * T * 10 ** rng.uniform(2, 3.7, 40), 2000 * ATM)
    state = equilibrate(mixture, T=T, p=p)
    hot, cold = (equilibrate(mixture, T=T * (1 + d), p=p) for d in (step, -step))
    high, low = (equilibrate(mixture, T=T, p=p * (1 + d)) for d in (step, -step))
    assert (hot.h - cold.h) / (2 * step * T) == approx(state.cp_eq, rel=1e-6)
    # At constant entropy, T rises by this much for each rise of ln p.
    warming = (low.s - high.s) / (hot.s - cold.s)
    squeezing = (high.rho - low.rho) + warming * (hot.rho - cold.rho)
    assert np.sqrt(2 * step * p / squeezing) == approx(state.a_eq, rel=1e-6)


def test_the_slopes_hold_where_a_cold_vapour_leaves_teqp():
    argon = fluids_of((species := open_catalogue().load("Ar"),), [species])
    T, n, step = np.linspace(92, 122, 30), np.full(30, 1100.0), 1e-6
    blend, points = Blend(argon, np.ones((1, 30))), np.arange(30)

    def alpha(warmer, denser):
        return blend.isotherms(T * np.exp(warmer), points)(n * np.exp(denser), points)

    _, a01, a02, a10, a11, a20 = alpha(0, 0)
    by_tau = (alpha(-step, 0) - alpha(step, 0)) / (2 * step)
    by_delta = (alpha(0, step) - alpha(0, -step)) / (2 * step)
    assert by_tau[[0, 1, 3]] == approx(np.array([a10, a11, a10 + a20]), abs=1e-6)
    assert by_delta[[0, 1]] == approx(np.array([a01, a01 + a02]), abs=1e-6)


def command(line, prelude=""):
    """Run a command in a new Python, and return its rows, its notes and if teqp was loaded."""
    code = f"""import sys
{prelude}
from shockeq.cli.main import main
main({line.split()} + ["--format", "json"], standalone_mode=False)
print(bool(sys.modules.get("teqp")), file=sys.stderr)"""
    root = str(Path(series.__file__).parents[3])
    done = subprocess.run(
        [sys.executable, "-c", f"import sys; sys.path.insert(0, {root!r})\n{code}"],
        capture_output=True,
        text=True,
        check=True,
    )
    return json.loads(done.stdout), done.stderr, done.stderr.endswith("True\n")


def test_thin_gas_needs_no_teqp_and_dense_gas_is_flagged_without_it():
    thin, _, loaded = command("compose air --T 100,300,9000 --p 1,3")
    assert not loaded
    rows, notes, _ = command(
        "compose air --T 100,300,9000 --p 1,3,300", 'sys.modules["teqp"] = None'
    )
    for row, same in zip(rows, thin, strict=False):
        assert row.pop("status") == same.pop("status")
        assert [*row.values()] == approx([*same.values()], rel=1e-9)
    assert [row["status"] for row in rows[-2:]] == ["eos-range", "ok"]
    assert notes.count("pip install teqp") == 1


def test_a_file_with_the_name_of_a_fluid_is_not_read():
    Path("Argon").write_text("[]")
    rows, _, loaded = command("compose Ar --T 295 --p 100")
    assert loaded and rows[0]["compressibility"] == approx(0.9505036, rel=2e-5)
