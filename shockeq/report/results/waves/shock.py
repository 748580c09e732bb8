"""The columns of an incident shock and its reflection."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from shockeq.core.arrays import Floats
from shockeq.core.outcome import own_flags, with_flags
from shockeq.equilibrium.state import State
from shockeq.report.results.amounts import Amounts
from shockeq.report.results.layout import Extras, Layout
from shockeq.report.results.state import (
    compressibility_columns,
    property_columns,
    screening_columns,
)
from shockeq.report.results.transport import TransportColumns
from shockeq.report.sheets import AS_GIVEN, Block, Column, Sheet, View
from shockeq.report.statuses import status_column
from shockeq.waves.shock import Shock

_LEGEND = (
    "State 1 is the fill, 2 is behind the incident shock, and 5 behind the reflected "
    "one. Speeds are in the laboratory: us of the incident shock, v2_lab of the gas "
    "behind it, and ur_lab of the reflected shock."
)


@dataclass(frozen=True)
class ShockColumns:
    """The columns of some shocks.

    Attributes:
        scalars: those of the states and speeds, by their labels.
        amounts: those of the species, by the tag of their state.
        phases: those of the condensed ones, likewise.
    """

    shock: Shock
    shown: Amounts
    scalars: dict[str, Column]
    amounts: dict[str, list[Column]]
    phases: dict[str, list[Column]]
    transport: TransportColumns
    relaxation: list[Column]

    @classmethod
    def of(
        cls, shock: Shock, shown: Amounts, extras: Extras, given: Mapping[str, Floats]
    ) -> "ShockColumns":
        """Return the columns, with one for each of the species `shown` in each state."""
        scalars = {
            "us": Column("us_m_s", shock.us, "us", "m/s"),
            "mach1": Column("mach1", shock.mach1, "mach1"),
            "v2_lab": Column("v2_lab_m_s", shock.v2_lab, "v2_lab", "m/s"),
            "ur_lab": Column("ur_lab_m_s", shock.ur_lab, "ur_lab", "m/s"),
        } | property_columns(shock.initial, shown.p_unit, "1")
        amounts, phases = {}, {}
        for tag, state in _states(shock).items():
            scalars |= property_columns(state, shown.p_unit, tag)
            amounts[tag] = shown.columns(state, tag)
            phases[tag] = shown.phase_columns(state, tag)
        states = {"1": shock.initial} | _states(shock)
        carried = TransportColumns.of(states, extras.transport)
        times: list[Column] = []
        if "at" in given:
            scalars["dp5_dt"] = Column(
                "dp5_dt_pct_ms", given["dp5_dt"] / 10, "dp5_dt", "%/ms"
            )
            scalars["at"] = Column("at_s", given["at"], "at", "ms", 1e-3)
        if extras.relaxation:
            shock, times = _with_relaxation(shock)
        return cls(
            carried.flagging(shock), shown, scalars, amounts, phases, carried, times
        )

    def named(self, labels: str) -> list[Column]:
        """Return the columns with these labels."""
        return [self.scalars[label] for label in labels.split()]

    def in_file_order(self, further: Sequence[Column] = ()) -> list[Column]:
        """Return all the columns, with those of another command after them."""
        main = self.named(
            "T1 p1 us mach1 T2 p2 rho2 h2 v2_lab ne2 T5 p5 rho5 h5 ur_lab ne5 rho1 h1"
        )
        gas = Column("gas", np.full(len(self.shock.us), self.shock.gas, dtype=object))
        relaxed = []
        if self.shock.relaxed:
            drift = "dp5_dt at " * ("at" in self.scalars)
            relaxed = [
                *self.named(f"{drift}T5s p5s rho5s h5s ne5s"),
                *self.amounts["5s"],
            ]
        amounts = [*self.amounts["2"], *self.amounts["5"]]
        amounts += [column for columns in self.phases.values() for column in columns]
        return [
            *main,
            *amounts,
            gas,
            *further,
            *relaxed,
            *self._screening(),
            *self._compressibilities(),
            *self.relaxation,
            *self.transport.columns,
        ]

    def _compressibilities(self) -> list[Column]:
        return compressibility_columns({"1": self.shock.initial} | _states(self.shock))

    def _screening(self) -> list[Column]:
        states = _states(self.shock).items()
        return [c for tag, s in states for c in screening_columns(s, tag).values()]

    def sheet(
        self,
        layout: Layout,
        own: Mapping[str, Column] | None = None,
        caption: str = "",
    ) -> Sheet:
        """Return the sheet of a grid. A command's `own` columns go under their `caption`."""
        further, feed = list((own or {}).values()), layout.feed_columns()

        def view() -> View:
            by_axis = (
                self.scalars | feed | {"mach": self.scalars["mach1"], **(own or {})}
            )
            if self.shock.relaxed:
                by_axis["relax_to"] = self.scalars["p5s"]
            keys, fixed = layout.split_inputs(by_axis)
            given = {by_axis[name].name for name in layout.inputs} if keys else set()
            blocks = [
                replace(
                    block, columns=[c for c in block.columns if c.name not in given]
                )
                for block in (Block(caption, further), *self._blocks())
            ]
            title = f"{layout.title}\n{fixed}; gas: {self.shock.gas}".replace(
                "\n; ", "\n"
            )
            return View(
                title, keys, [block for block in blocks if block.columns], _LEGEND
            )

        return Sheet(
            [*feed.values(), *self.in_file_order(further)],
            status_column(self.shock),
            view,
        )

    def _blocks(self) -> list[Block]:
        reacts = "equilibrium" in self.shock.gas
        last = {tag: f" ne{tag}" * reacts for tag in self.amounts}
        blocks = [
            Block(
                "Incident shock",
                self.named(f"p1 us mach1 T2 p2 rho2 h2 v2_lab{last['2']}"),
            ),
            Block(
                "Reflected shock",
                self.named(f"T5 p5 rho5 h5 ur_lab{last['5']}"),
                "rho1, h1",
            ),
        ]
        if self.shock.relaxed:
            blocks.append(
                Block("Relaxed", self.named(f"T5s p5s rho5s h5s{last['5s']}"))
            )
        blocks.append(Block("Screening", self._screening()))
        blocks.append(Block("Real gas", self._compressibilities()))
        blocks += [Block("Relaxation", self.relaxation), *self.transport.blocks]
        # The fractions of a gas that does not react are those in the title.
        if reacts or self.shown.form != "x" or self.shown.chosen:
            blocks += [
                self.shown.block(state, self.amounts[tag], f" in state {tag}")
                for tag, state in _states(self.shock).items()
            ]
        return blocks + [
            self.shown.phase_block(columns, f" in state {tag}")
            for tag, columns in self.phases.items()
            if columns
        ]


def _with_relaxation(shock: Shock) -> tuple[Shock, list[Column]]:
    """Return a shock with the flags of its relaxation, and the columns of that."""
    from shockeq.facilities.relaxation import relaxation  # seldom needed

    found = relaxation(shock)
    columns = [
        Column(f"{name}_s", getattr(found, name), name, "us", 1e-6, digits=2)
        for name in ("tau_vib2_lab", "tau_vib5")
    ]
    columns.append(
        Column("bifurcates", found.bifurcates, "bifurcates", digits=AS_GIVEN)
    )
    return with_flags(shock, own_flags(found)), columns


def _states(shock: Shock) -> dict[str, State]:
    states = {"2": shock.incident, "5": shock.reflected}
    return states | ({"5s": shock.relaxed} if shock.relaxed else {})
