"""The rules by which NIST's table becomes the files of lines."""

from tools.lines import line_files, stark_widths

_KEYS = "element sp_num ritz_wl_vac(nm) Aki(s^-1) Ek(eV) g_i g_k term_k Acc".split()
_EMPTY = dict.fromkeys("Ei(eV) conf_i term_i J_i conf_k J_k".split(), "")


def row(text):
    return _EMPTY | dict(zip(_KEYS, text.split(","), strict=True))


def test_lines_count_once_and_take_their_widths():
    nist = [
        row("H,1,656.4632,4e7,12,8,18,,AAA"),
        row("H,1,656.4665,6e7,12,4,6,2D,AAA"),
        row("O,2,500,1,5,4,6,2D,B'"),
        row("O,2,500,2,5,4,6,2D,C"),
        row("O,2,600,,5,4,6,2P,"),
        row("O,2,150,7,9,4,6,2F,B"),
    ]
    # 10 angstroms over the root of T, at 1e22 electrons a m^3
    fit = {
        "N (cm-3)": "1e16",
        "electron a0": "1",
        "electron a1": "-0.5",
        "electron a2": "0",
    }
    files = line_files(nist, stark_widths([nist[2] | fit], []))
    assert files["H"].splitlines()[1:] == ["656.4632 4e7 0.3 96786.53 18"]
    assert files["O+"].splitlines()[1:] == [
        "500.0000 3 25 40327.72 6 0.141 0.1 0.0707 0.05"
    ]
