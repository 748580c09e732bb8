"""The slopes that flow solvers need."""

import pytest

from shockeq import equilibrate, load_mixture


def test_air_matches_cantera(run):
    (row,) = run("compose air --T 5000 --p 1 --derivatives").rows
    found = [
        float(row[name]) for name in ("cv_eq_J_kgK", "dp_du_kg_m3", "dp_drho_m2_s2")
    ]
    assert found == pytest.approx([2312, 0.01051, 1.780e6], rel=0.01)


@pytest.mark.parametrize(
    ("feed", "T", "rho", "options"),
    [
        ("N2", 300, 300, {}),  # a real gas
        ("Ar", 20000, 5, {}),  # Debye theory
        ("C2H2", 3000, 5, {}),  # soot
        ("H2O", 450, 20, {}),  # boiling
        ("H2O", 450, 20, {"eos": "ideal"}),
        ("H2O:1,N2:1", 350, 20, {}),  # a mist
        ("CH4:1,O2:2,C(gr):1", 600, 200, {"gas": "frozen"}),
        ("Ar:8,Ar+:1,e-:1", 12000, 1, {"gas": "frozen"}),
    ],
)
def test_the_slopes_are_those_of_differences(feed, T, rho, options):
    mixture, du, drho = load_mixture(feed), 50.0, 1e-4 * rho
    state = equilibrate(mixture, T=T, rho=rho, **options)
    warmed = equilibrate(mixture, u=[state.u - du, state.u + du], rho=rho, **options)
    pressed = equilibrate(mixture, u=state.u, rho=[rho - drho, rho + drho], **options)
    expected = [
        2 * du / (warmed.T[1] - warmed.T[0]),
        (warmed.p[1] - warmed.p[0]) / (2 * du),
        (pressed.p[1] - pressed.p[0]) / (2 * drho),
    ]
    assert [state.cv_eq, state.dp_du, state.dp_drho] == pytest.approx(
        expected, rel=1e-4
    )
