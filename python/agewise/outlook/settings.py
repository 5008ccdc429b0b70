"""The section `[outlook]`."""

from typing import Literal

from pydantic import Field

from agewise.section import Section

Basis = Literal["source", "agewise", "constant"]
Component = Literal["fertility", "mortality", "migration"]


class Outlook(Section):
    basis: Basis = Field(
        default="source",
        description="The future that every projection assumes. `source` is the dataset's own "
        "projection, and ours where it has none or has ended. `agewise` is our forecast "
        "throughout. `constant` holds the last observed levels, leaving shocks out.",
    )
    fertility: Basis | None = Field(default=None, description="Another basis for fertility alone.")
    mortality: Basis | None = Field(default=None, description="Another basis for mortality alone.")
    migration: Basis | None = Field(default=None, description="Another basis for migration alone.")

    def basis_of(self, component: Component) -> Basis:
        own: Basis | None = getattr(self, component)
        return own or self.basis
