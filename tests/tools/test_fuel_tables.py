"""The builders of the fuels and of the vapour pressures, on made-up tables."""

import tomllib
from pathlib import Path

import numpy as np
import pytest

from tools.fuels import fuel_files
from tools.vapour_pressures import curve_file

FIT = """\
- name: {}
  composition: {{C: 4, H: 6}}
  thermo:
    model: NASA7
    temperature-ranges: [200, 1000, 6000]
    data: [[8, 0.001, 0, 0, 0, 0, 0], [8, 0.001, 0, 0, 0, 0, 0]]
"""


def test_a_fuel_ends_with_its_source_and_needs_a_credit():
    fits = "".join(map(FIT.format, ["short", "long", "foreign"]))
    Path("fuels.yaml").write_text(f"species:\n{fits}")
    Path("fuels.csv").write_text(
        "name,dfH298_kJ_mol,cp_source,cp_source_T_min_K,cp_source_T_max_K,dfH_source,S_source\n"
        "short,1,TRC,298,1000,CRC,CRC\nlong,2,TRC,50,3000,CRC,CRC\n"
        "foreign,3,TRC,50,3000,CRECK,CRC\n"
    )
    ranges = {
        path: [one["T"] for one in tomllib.loads(text)["fit"]["ranges"]]
        for path, text in fuel_files(Path()).items()
    }
    assert ranges == {
        "fuels/short.toml": [[298, 1000], [1000, 2500]],
        "fuels/long.toml": [[200, 1000], [1000, 3000]],
    }


def test_pieces_of_a_curve_are_joined_and_led_to_the_critical_point():
    keys = "form A B C D E F T_min_K T_max_K over source Tc_K pc_Pa omega".split()
    pieces = [
        "dippr101,20,-4000,0,0,1,,300,400,liquid,PERRY,600,1e6,0.3",
        "antoine,25,5500,0,,,,250,300,solid,LANDOLT,,,",
    ]
    text = curve_file([dict(zip(keys, one.split(","), strict=True)) for one in pieces])
    T, p, _ = np.transpose(tomllib.loads(text)["saturation"])
    assert (T[0], T[-2], T[-1], p[-1]) == (250, 400, 600, 1e6)
    stable = np.exp(np.minimum(20 - 4000 / T, 25 - 5500 / T))
    assert p[:-1] == pytest.approx(stable[:-1], rel=1e-4)
