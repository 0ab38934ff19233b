"""FCS 2.0 to 3.1, the format of flow and mass cytometers."""

import warnings
from typing import IO, Any

import numpy as np

from gnies_core.data.reading.cells import require_room
from gnies_core.data.reading.remarks import NoTable
from gnies_core.data.reading.spelling import tidy
from gnies_core.data.reading.table import Context, Table
from gnies_core.data.wording import count, listing
from gnies_core.errors import DataError

_ROWS_PER_BLOCK = 1 << 16


def read_fcs(stream: IO[bytes], context: Context) -> Table:
    from flowio import FlowData

    with warnings.catch_warnings(action="ignore"):
        # Many instruments misstate offsets by a byte; the count of values below is the real test.
        flow = FlowData(
            stream, ignore_offset_error=True, ignore_offset_discrepancy=True, nextdata_offset=0
        )
        _trim_to_declared_events(flow)
        cells = flow.as_array(preprocess=True)
    _note_scaling(flow, context)
    _compensate(cells, flow, context)
    headers = list(map(_header, flow.pnn_labels, flow.pns_labels))
    return Table(headers, context.vocabulary.adopt(cells), np.arange(len(cells)))


def _trim_to_declared_events(flow: Any) -> None:
    expected = flow.event_count * flow.channel_count
    require_room(expected)
    if expected == 0:
        raise NoTable("The file holds no events. Leave it out, or export it again.")
    if flow.events is None or flow.text["byteord"] not in ("1,2,3,4", "4,3,2,1", "1,2", "2,1"):
        raise DataError("Its values are packed in an unusual way. Export it as FCS 3.1 or CSV.")
    if len(flow.events) < expected or len(flow.pnn_labels) != flow.channel_count:
        raise DataError(
            f"It should hold {count(flow.event_count, 'event')}, but is damaged or cut short. "
            "Export it again."
        )
    del flow.events[expected:]


def _header(channel: str, marker: str) -> str:
    channel, marker = tidy(channel), tidy(marker)
    return f"{channel} :: {marker}" if marker and marker != channel else channel


def _note_scaling(flow: Any, context: Context) -> None:
    if int(flow.text.get("nextdata", "0")):
        context.remarks.note("The file holds several data sets; the first was read.")
    channels = flow.channels.values()
    if logarithmic := [channel["pnn"] for channel in channels if channel["pne"][0] > 0]:
        context.remarks.note(f"Log-amplified channels were made linear: {listing(logarithmic)}.")
    if amplified := [channel["pnn"] for channel in channels if channel["png"] not in (0, 1)]:
        context.remarks.note(f"Values were divided by the stated gain in {listing(amplified)}.")


def _compensate(cells: np.ndarray, flow: Any, context: Context) -> None:
    remarks, wanted = context.remarks, context.choices.compensate
    stored = flow.text.get("spillover") or flow.text.get("spill")
    if not stored:
        return remarks.note("No compensation was applied: the file has no spillover matrix.")
    try:
        channels, spillover = _spillover(stored, flow.pnn_labels)
        unmixing = np.linalg.inv(spillover)
    except (ValueError, IndexError):
        return remarks.note("No compensation was applied: the spillover matrix is not usable.")
    if np.allclose(spillover, np.eye(len(channels))):
        remarks.note("No compensation was applied: the file's spillover matrix changes nothing.")
    elif wanted:
        for start in range(0, len(cells), _ROWS_PER_BLOCK):
            block = cells[start : start + _ROWS_PER_BLOCK]
            block[:, channels] = block[:, channels] @ unmixing
        remarks.note("Compensation was applied, with the spillover matrix in the file.")
    elif wanted is None:
        remarks.ask(
            "No compensation was applied, though the file has a spillover matrix. Light that "
            "spills from one channel into another can look like a causal link.",
            {"Leave it as stored": {"compensate": False}, "Compensate": {"compensate": True}},
        )
    else:
        remarks.note("No compensation was applied, by your choice.")


def _spillover(stored: str, labels: list[str]) -> tuple[list[int], np.ndarray]:
    """The keyword lists the size, the channels (by name, or by number) and then the matrix."""
    size, *rest = (part.strip() for part in stored.split(","))
    names, values = rest[: int(size)], rest[int(size) :]
    labels = [label.strip() for label in labels]
    channels = [labels.index(name if name in labels else labels[int(name) - 1]) for name in names]
    return channels, np.array(values, float).reshape(int(size), int(size))
