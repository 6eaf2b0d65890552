"""What a report says differently of each structure. The defaults speak of plain units."""

from dataclasses import dataclass


@dataclass(frozen=True)
class StructureWords:
    failing: str = "units fail"  # after a share: "10% of …"
    member_heading: str = "Cause"
    names_causes: bool = True  # its members are causes, so a bare code needs the noun
    whole: str = ""  # what ends the whole unit's life, where that needs saying
    reliability_title: str = "Reliability"
    life_note: str = ""
    life_plot_note: str = ""
    counts_note: str = ""
    time_columns: tuple[tuple[str, str], ...] = (("Time", "Status"),)
    seen_members: tuple[int | None, ...] = (None,)  # whose times the data hold; None is the unit


_PAIRS = StructureWords(
    failing="pairs have their first failure",
    member_heading="Member",
    names_causes=False,
    whole="first failure",
    reliability_title="Reliability of the pair, to its first failure",
    life_note="For the first failure of a pair.",
    life_plot_note="Life is to the first failure of a pair.",
    counts_note="A pair counts as failed once either member has.",
    time_columns=(("x", "x status"), ("y", "y status")),
    seen_members=(0, 1),
)
_BY_TOPIC = {"pairs": _PAIRS}


def words_for(topic: str) -> StructureWords:
    return _BY_TOPIC.get(topic, StructureWords())
