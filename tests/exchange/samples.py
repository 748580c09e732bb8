"""Made-up entries in each format that can be imported."""

from itertools import pairwise

LOWER = [3.0, 1e-3, 0.0, 0.0, 0.0, -900.0, 5.0]
UPPER = [4.0, 0.0, 0.0, 0.0, 0.0, -1400.0, -0.9]


def glenn(name, atoms, phase=0, row=LOWER, joins=(300, 1000, 6000)):
    formula = "".join(f"{s:2}{n:6.2f}" for s, n in [*atoms.items(), *[("", 0)] * 5][:5])
    a = [f"{x:16.9E}".replace("E", "D") for x in (0, 0, *row)]
    text = f'{name:18}Made "up".\n'
    text += f"{len(joins) - 1:2} g 1/00 {formula}{phase:2}{1:13.7f}{0:15.3f}\n"
    for low, high in pairwise(joins):
        powers = "7 -2.0 -1.0  0.0  1.0  2.0  3.0  4.0  0.0"
        text += f"{low:11.3f}{high:11.3f}{powers}{9000:17.3f}\n"
        text += f"{''.join(a[:5])}\n{a[5]}{a[6]}{'':16}{a[7]}{a[8]}\n"
    return text


def reactant(name, atoms, T, enthalpy):
    """A liquid with an assigned enthalpy, and no fit."""
    title, head = glenn(name, atoms, phase=1, joins=()).splitlines()
    return f"{title}\n 0{head[2:65]}{enthalpy:15.3f}\n{T:11.3f}{0:11.3f}0\n"


def chemkin(name, atoms, phase="G", tail=" 1200.00      1", rows=UPPER + LOWER):
    a = [f"{x:15.8E}" for x in rows]
    lines = [f"{name:18}TEST  {atoms:20}{phase}{300:10.3f}{5000:10.3f}{tail}"]
    lines += ["".join(a[5 * i : 5 * i + 5]).ljust(79) + str(i + 2) for i in range(3)]
    return "\n".join(lines) + "\n"


def yaml(name="NO", atoms="N: 1, O: 1", more="", row=LOWER):
    return (
        f"- name: {name}\n  composition: {{{atoms}}}\n  thermo:\n    model: NASA9\n"
        f"    temperature-ranges: [200, 6000]\n    data:\n    - {[0, 0, *row]}\n"
        f"    {more}\n"
    )


LEVELS = [
    ("Configuration", "Term", "J", "Prefix", "Level (cm-1)", "Suffix"),
    ("3p5", "2P*", "3/2", "", "0.00", ""),
    ("3p5", "2P*", "1/2", "[", "1400.5", "]"),
    ("3p4.3d", "2D", "3/2,5/2", "", "130000", "+x"),
    ("3p4.4s", "4P", "", "", "140000", ""),
    ("3p4.4p", "*", "1/2 or 3/2", "", "150000", "?"),
    ("3p4.5s", "2S", "1/2", "", "", ""),
    ("Ar III (3p4 3P<2>)", "Limit", "---", "(", "220000", ")"),
    ("3p4.9g", "2G", "9/2", "", "225000", ""),
    ("Ar III (3p4 1D<2>)", "Limit", "---", "", "230000", ""),
]


def table(cell='"{}"', delimiter="\t", rows=LEVELS):
    body = [delimiter.join(map(cell.format, row)) + delimiter for row in rows[1:]]
    return "\n".join([delimiter.join(rows[0]), *body]) + "\n"


def rotor(step=1):
    """A rigid rotor, with a spin factor of 6."""
    return "".join(f"{T:8.1f} {6 * T / 2.9:15.4f}\n" for T in range(1, 3001, step))
