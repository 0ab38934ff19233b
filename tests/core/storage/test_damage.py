"""A file that is not as it was saved gives a DataError, or else the very same analysis."""

import contextlib
import io
import json
import zipfile

import numpy as np
import pytest

from gnies_core import DataError
from gnies_core.storage import open_analysis, to_bytes
from tests.keeping import SAMPLES, members_of

WHOLE = (SAMPLES / "joint.gnies").read_bytes()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            if content is not None:
                archive.writestr(name, content)
    return file.getvalue()


def edited(place, value, whole=WHOLE):
    members = members_of(whole)
    holder = document = json.loads(members["analysis.json"])
    for key in place[:-1]:
        holder = holder[key]
    holder[place[-1]] = value
    return zipped(members | {"analysis.json": json.dumps(document)})


def places(value):
    """Every place in a document, following only the last item of each list."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value))[-1:]:
            yield (key,)
            yield from ((key, *below) for below in places(value[key]))


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def test_a_file_cut_short_is_called_damaged():
    for length in range(50, len(WHOLE), 37):
        with pytest.raises(DataError, match="is damaged: it is cut short"):
            open_analysis(WHOLE[:length])


def test_a_changed_byte_never_changes_the_analysis():
    expected, refused = to_bytes(open_analysis(WHOLE)), 0
    for position in [*range(0, len(WHOLE), 23), *range(len(WHOLE) - 260, len(WHOLE))]:
        garbled = bytearray(WHOLE)
        garbled[position] ^= 1 << position % 8
        try:
            assert to_bytes(open_analysis(bytes(garbled))) == expected
        except DataError:
            refused += 1
    assert refused > 300


@pytest.mark.parametrize("name", ["greedy.gnies", "joint.gnies"])
def test_any_value_anywhere_is_refused_or_usable(name):
    whole = (SAMPLES / name).read_bytes()
    tried = list(places(json.loads(members_of(whole)["analysis.json"])))
    assert len(tried) > 80
    for place in tried:
        for value in (None, "x", -1, 10**400, [[]], {}):
            with contextlib.suppress(DataError):
                analysis = open_analysis(edited(place, value, whole))
                analysis.result.changes(analysis.control)


@pytest.mark.parametrize(
    ("place", "value", "told"),
    [
        (["format"], 4, "format 4 by a newer GnIES Explorer.*Update"),
        (["format"], 0, "format is not a known format"),
        (["data", "control"], 3, "data.control is not a whole number below 3"),
        (["data", "variables", 0], "Warmth", "distinct names"),
        (["result", "graph", 0], [0, 4], r"result.graph\[0\]\[1\] is not a whole number below 4"),
        (["result", "dag", 0], [1, 0], "result.dag is not a member of result.graph"),
        (["result", "score"], float("nan"), "result.score is not a number"),
        (["result", "mechanisms", 0, "noise_variances", 1], 0, "is not above 0"),
        (["settings", "approach"], "best", "approach must be one of"),
    ],
)
def test_the_message_names_the_fault(place, value, told):
    with pytest.raises(DataError, match=told):
        open_analysis(edited(place, value))


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (None, "samples/1.npy is missing"),
        (npy(np.array([[{}]], object)), "not a table of numbers"),  # a pickle
        (npy(np.ones((5, 4)))[:-8], "not a table of numbers"),
        (npy(np.eye(3)), "one column per variable"),
        (npy(np.full((5, 4), np.nan)), "missing or constant"),
        (npy(np.ones((0, 4))), "missing or constant"),
    ],
    ids=["absent", "pickle", "short", "narrow", "nan", "empty"],
)
def test_broken_measurements_are_refused(content, told):
    with pytest.raises(DataError, match=told):
        open_analysis(zipped(members_of(WHOLE) | {"samples/1.npy": content}))


@pytest.mark.parametrize("content", [b"", b"a,b\n1,2\n", zipped({"table.csv": "a,b"})], ids=len)
def test_another_kind_of_file_is_not_an_analysis(content):
    with pytest.raises(DataError, match="is not a saved analysis"):
        open_analysis(content)


def test_keys_and_members_from_a_later_release_of_this_format_are_passed_over():
    later = members_of(edited(["result", "added"], 1)) | {"preview.png": b""}
    assert to_bytes(open_analysis(zipped(later))) == to_bytes(open_analysis(WHOLE))
