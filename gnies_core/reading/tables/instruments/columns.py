"""Which columns an instrument writes beside its measurements."""

import re
from collections.abc import Mapping

from gnies_core.reading.tables.instruments.profiles import FLOW, MASS, PROFILES
from gnies_core.reading.tables.names import ISOTOPE, plain, split_header

SECOND_CHANNEL = "a second channel (height, width or uncompensated) of the same detector"
NO_MARKER = "channels without a marker"

_COMPENSATED = re.compile(r"(?:^| )(?:fj ?)?comp(?:ensated)?(?= |$)")
_PULSE = re.compile(r"(.+?) (a|area|int|h|height|peak|w|width|tof|h?log|h?lin)(?: (?:lin|log))?")
_RANKS = {"a": 0, "area": 0, "int": 0, "hlin": 1, "log": 1, "lin": 2}
_RANKS |= dict.fromkeys(("w", "width", "tof"), 4)
_HEIGHT, _WIDTH = 3, 4
# Cd114 is cadmium, whose masses run from 106 to 116. CD114 and Cd123 are markers.
_MARKER = r"(?:(?-i:CD)\d+|cd ?(?!10[68]|11[0-6])\d+)(?!\d| ?d[id])"
_METAL = re.compile(rf"(?<![^\W_])(?!{_MARKER}){ISOTOPE}(?: ?d[id])?(?![^\W_])", re.IGNORECASE)


def instrument_readings(headers: list[str], instruments: list[str]) -> dict[int, str]:
    """The columns that are no variables by default, each with what it holds."""
    profiles = [PROFILES[name] for name in instruments]
    found: dict[int, str] = {}
    for j, header in enumerate(headers if profiles else ()):
        channel, marker = (_uncompensated(part) for part in split_header(header))
        for profile in profiles:
            if reason := _match(profile.readings, channel, marker) or _match(
                profile.stains, marker
            ):
                found.setdefault(j, reason)
    rest = {j: header for j, header in enumerate(headers) if j not in found}
    if MASS in instruments:
        return found | _without_marker(rest)
    return found | _second_channels(rest) if FLOW in instruments else found


def _uncompensated(name: str) -> str:
    return _COMPENSATED.sub("", plain(name)).strip()


def _match(patterns: Mapping[str, str], *names: str) -> str | None:
    fitting = (
        why for why, pattern in patterns.items() if any(re.fullmatch(pattern, n) for n in names)
    )
    return next(fitting, None)


def _without_marker(headers: dict[int, str]) -> dict[int, str]:
    metals = [j for j, header in headers.items() if _METAL.search(header)]
    bare = [j for j in metals if not plain(_METAL.sub("", split_header(headers[j])[1]))]
    return dict.fromkeys(bare, NO_MARKER) if len(metals) - len(bare) > 1 else {}


def _second_channels(headers: dict[int, str]) -> dict[int, str]:
    """A detector's best channel is compensated, has a marker, and is an area."""
    detectors, ranks = {}, {}
    for j, header in headers.items():
        channel, marker = split_header(header)
        name = _uncompensated(channel)
        detectors[j], pulse = found.groups() if (found := _PULSE.fullmatch(name)) else (name, "a")
        detectors[j] += "".join(re.findall(r"\+", channel))  # which `plain` drops
        is_raw, rank = not _COMPENSATED.search(plain(header)), _RANKS.get(pulse, _HEIGHT)
        ranks[j] = (rank == _WIDTH, is_raw, marker == channel, rank)
    best: dict[str, tuple[bool, bool, bool, int]] = {}
    for j, detector in detectors.items():
        best[detector] = min(best.get(detector, ranks[j]), ranks[j])
    return {j: SECOND_CHANNEL for j, own in ranks.items() if own[0] or own > best[detectors[j]]}
