"""Harrison's independent stages of one element (1961 thesis, Sections III to VI).

Stage 0 is the dissociation of A2, and stage n the nth ionization, with the stages
before it complete. Each holds up to the temperature at which the species that it makes
has the mole fraction that the next stage would give it. Every K here is over P.
"""

import numpy as np

from shockeq.core.arrays import Floats, Integers
from shockeq.core.errors import InputError
from shockeq.equilibrium.gas import Gas
from shockeq.equilibrium.papers.methods import Moles
from shockeq.library.records import Species
from shockeq.thermo.functions import Functions
from shockeq.thermo.standard_state import StandardState


class Staged:
    """The stages of a mixture of one element.

    Attributes:
        thermo: the molecule if there is one, the atom, its ions, and the electron.
        stages: the numbers of those that exist.
    """

    def __init__(self, gas: Gas, ideal: bool = False) -> None:
        molecule, ladder, electron = _ladder(gas)
        self._atom = len(molecule)
        self.stages = range(1 - len(molecule), len(ladder))
        self._nuclei = [one.atoms for one in gas.contents.feed] @ gas.x
        self.thermo = StandardState([*molecule, *ladder, *electron], gas.physics.model)
        if ideal:
            self.thermo = _IdealGases(self.thermo)

    def ln_K(self, g: Floats, n: int) -> Floats:
        """Return ln(K_n / P), of Eqs. 59 and 106."""
        if n == 0:
            return np.asarray(g[0] - 2 * g[1])
        return np.asarray(g[self._atom + n - 1] - g[self._atom + n] - g[-1])

    def beyond(self, g: Floats, n: int) -> Floats:
        """Return a measure that is 0 at the limit T_Ln, and positive above it."""
        a, b = self.ln_K(g, n), self.ln_K(g, n + 1)
        if n == 0:  # Eq. 93
            terms = np.log(4) + 2 * a + b, np.log(16) + a + 2 * b
            return np.asarray(np.logaddexp(terms[0] / 3, terms[1] / 3))

        def ln_sum(*terms: tuple[int, Floats]) -> Floats:
            logarithms = [np.log(c) + x for c, x in terms if c]
            return np.asarray(np.logaddexp.reduce(logarithms))

        m = n + 2  # Eq. 117a: its negative terms over its positive ones
        return ln_sum(
            (2 * m**2 * (n**2 + n + 1), a + b),
            (m**2 * (n + 1) ** 2, 2 * a + b),
            (m**4, a + 2 * b),
        ) - ln_sum((2 * n**3 * (n + 1), 0 * a), (m * n**3, a), (m**2 * (n**2 - 1), b))

    def __call__(self, g: Floats, centre: Floats) -> Moles:
        moles = np.zeros_like(g)
        moles[self._atom] = 0 if self.stages else 1
        stage = self._stage(centre)
        for n in self.stages:
            here = stage == n
            done, left = _degree(self.ln_K(g[:, here], n), n)
            if n == 0:
                moles[:2, here] = left / 2, done
            else:
                moles[self._atom + n - 1 : self._atom + n + 1, here] = left, done
                moles[-1, here] = n - 1 + done
        return Moles(moles * self._nuclei)

    def _stage(self, g: Floats) -> Integers:
        stage = np.full(g.shape[1], self.stages.start)
        for n in self.stages[:-1]:
            stage[(stage == n) & (self.beyond(g, n) > 0)] = n + 1
        return stage


class _IdealGases(StandardState):
    """Lighthill's ideal dissociating gas, and the ideal ionizing gas (Sections III, IV).

    Each takes a characteristic density as constant: rho_d of Eq. 64, and rho_i of Eq. 81.
    That is the same as giving the molecule a Cp of 4 R, and all else one of 5/2 R. The
    densities are averages of those of the `real` molecule, atom, ions and electron.
    """

    def __init__(self, real: StandardState) -> None:
        super().__init__(real.species, real.model)
        sizes = [one.atoms for one in real.species]
        self._cp = np.array([[4.0 if size == 2 else 2.5] for size in sizes])
        self._constants = np.zeros_like(self._cp)

        def mean_excess(reaction: Floats, low: float, high: float) -> float:
            """The mean of the real K over the ideal one as it stands, as a logarithm."""
            T = np.linspace(low, high, 41)
            ratios = np.exp(reaction @ (real(T).ln_q - self(T).ln_q))
            return float(np.log(ratios.mean()))

        unit, atom = np.eye(len(sizes)), sizes.index(1)
        for row in [atom] + [len(sizes) - 1] * (0 in sizes):
            self._constants[row] += mean_excess(unit[row], 3000, 7000)
        if atom:
            reaction = 2 * unit[1] - unit[0]
            # Lighthill averaged from 3000 to 7000 K, which is too hot for a weak bond.
            high = min(7000.0, (reaction @ self.zeros).item() / 8)
            self._constants[0] -= mean_excess(reaction, high * 3 / 7, high)
        for row in range(atom + 1, sizes.count(1) + atom):
            reaction = unit[row] + unit[-1] - unit[row - 1]
            T_i = (reaction @ self.zeros).item()
            # For argon this is 10,000 to 20,000 K, the range of Harrison's source.
            self._constants[row] += mean_excess(reaction, T_i / 18, T_i / 9)

    def __call__(self, T: Floats) -> Functions:
        cp = self._cp * np.ones_like(T)
        s = cp * (1 + np.log(T)) + self._constants
        return Functions(h=cp + self.zeros / T, s=s, cp=cp)


def _degree(ln_K: Floats, n: int) -> tuple[Floats, Floats]:
    """Return alpha and 1 - alpha (Eqs. 60 and 112), each without a loss of digits."""
    if n == 0:
        ln_K, n = ln_K - np.log(4), 1  # dissociation then has the form of stage 1
    low, high = np.exp(-np.logaddexp(0, -ln_K)), np.exp(-np.logaddexp(0, ln_K))
    half = (n - 1) / 2
    alpha = np.sqrt(low) if n == 1 else n * low / (np.sqrt(n * low + half**2) + half)
    return alpha, n * high / (n + alpha)


def _ladder(gas: Gas) -> tuple[list[Species], list[Species], list[Species]]:
    """Return the molecule, the atom with its ions in order, and the electron."""
    contents = gas.contents
    symbols = sorted({symbol for one in contents.feed for symbol in one.elements})
    if len(symbols) > 1:
        raise InputError(
            f"Harrison's stages are for a gas of one element, and this one has "
            f"{', '.join(symbols)}. Try N2, O2 or Ar."
        )

    def find(atoms: int, charge: int) -> list[Species]:
        wanted = (((symbols[0], atoms),) if atoms else (), charge)
        return [s for s in contents.products if (s.composition, s.charge) == wanted][:1]

    ladder, electron = find(1, 0), find(0, -1)
    if not ladder:
        raise InputError(f"Harrison's stages need {symbols[0]} among the products")
    while electron and (ion := find(1, len(ladder))):
        ladder += ion
    return find(2, 0), ladder, electron
