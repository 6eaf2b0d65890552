"""Removal schemes by name."""

from altcore.data.plans import parse_scheme
from altcore.messages import InputError

SCHEMES = {
    "first": "All at the first failure",
    "middle": "All at the middle failure",
    "last": "All at the last failure",
    "one-each": "One at each failure",
    "even": "Spread evenly",
}


def all_at(place: int, failures: int, spare: int) -> tuple[int, ...]:
    return (0,) * place + (spare,) + (0,) * (failures - place - 1)


def scheme_of(text: str, units: int, failures: int | None) -> tuple[int, ...]:
    """From a name in SCHEMES, or written out as `10, 0*4, 10`."""
    if text not in SCHEMES:
        if text.strip()[:1].isalpha():
            raise InputError(
                f"Unknown scheme '{text}'. Choose from {', '.join(SCHEMES)}, "
                "or write it as 10, 0*4, 10."
            )
        return parse_scheme(text)
    if failures is None:
        raise InputError(f"The scheme '{text}' needs m, the number of failures.")
    if not 1 <= failures <= units:
        raise InputError(f"m must be between 1 and n = {units}, not {failures}.")
    m, spare = failures, units - failures
    if text == "even":
        return tuple((i + 1) * spare // m - i * spare // m for i in range(m))
    if text == "one-each":
        ones = min(spare, m - 1)
        return (1,) * ones + all_at(m - ones - 1, m - ones, spare - ones)
    return all_at({"first": 0, "middle": (m - 1) // 2, "last": m - 1}[text], m, spare)
