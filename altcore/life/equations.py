"""Lives, reliabilities and the other figures of a life model, as functions of θ."""

from collections.abc import Hashable, Sequence

from altcore.data.table import Level
from altcore.inference.equations import Equations, Family
from altcore.inference.quantities import Quantity
from altcore.life.families import FAMILIES
from altcore.life.life_model import LifeModel
from altcore.life.observations import history_key


class LifeEquations(Equations):
    def __init__(self, model: LifeModel, quantities: Sequence[Quantity]) -> None:
        self.model = model
        super().__init__(model, quantities)

    def _key(self, quantity: Quantity) -> Hashable:
        target = None if quantity.kind == "share" else quantity.target
        return FAMILIES[quantity.kind], target, history_key(quantity.level or Level())

    def _family_for(self, alike: Sequence[Quantity]) -> Family:
        return FAMILIES[alike[0].kind](self.model, alike)
