"""How lifetimes combine in one unit, and what each kind of observation contributes."""

from altcore.models.structures.base import UNIT, Single, Structure, Target
from altcore.models.structures.common_shock import CommonShock
from altcore.models.structures.competing import Competing
from altcore.models.structures.paired import Paired

__all__ = ["STRUCTURES", "UNIT", "CommonShock", "Competing", "Paired", "Structure", "Target"]

STRUCTURES: dict[str, type[Structure]] = {
    s.name: s for s in (Single, Competing, Paired, CommonShock)
}
