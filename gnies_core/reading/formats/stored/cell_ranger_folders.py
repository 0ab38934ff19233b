"""Which files belong to one matrix of counts, and what its sample is called."""

import re
from collections import defaultdict
from pathlib import PurePosixPath

from gnies_core.reading.formats.sources import Source
from gnies_core.reading.remarks import Remarks
from gnies_core.wording import listing

# In GEO a sample's name stands before or after these words, and a browser numbers its downloads.
_PARTS = {
    "matrix": re.compile(r"(?:counts?[-_.]?)?(?:matrix|counts)?(?=.*\.mtx)", re.IGNORECASE),
    "genes": re.compile(r"(?:features|genes)(?=.*\.(?:tsv|txt))", re.IGNORECASE),
    "cells": re.compile(r"barcodes(?=.*\.(?:tsv|txt))", re.IGNORECASE),
}
_SUFFIX = re.compile(r"\.(?:mtx|tsv|txt|h5)\b", re.IGNORECASE)
_OWN_WORDS = re.compile(r"(?:sample_)?(?:filtered|raw)_(?:feature|gene)_bc_matri[a-z]+(?:_h5)?")
_OWN_FOLDER = re.compile(
    rf"{_OWN_WORDS.pattern}|outs|count|filtered|raw|(?:GRC[hm]|hg|mm)\d\d(?:_chr\w+)?"
)
_UNFILTERED = re.compile(r"raw(?=_(?:feature|gene)_bc_matri)")


def with_matrices_joined(sources: list[Source], remarks: Remarks) -> list[Source]:
    """Each matrix takes its two lists along, and the name of its sample."""
    if not any(map(_is_matrix, sources)):
        return sources
    found: dict[tuple[str, PurePosixPath, str], list[Source]] = defaultdict(list)
    for source in sources:
        if part := _part_of(source):
            found[part, source.path.parent, _sample_in(source, part)].append(source)
    joined, used = {}, set()
    for (part, folder, sample), matrices in list(found.items()):
        if part == "matrix" and len(matrices) > 1:
            remarks.warn(
                "Several matrices have the same name, so each was paired with the genes and "
                "barcodes in the order given. To keep the samples' names, zip their folders."
            )
        for k, matrix in enumerate(matrices if part == "matrix" else ()):
            # Uploads from several folders have the same names, and go by their order. Samples
            # can also share one list of genes.
            genes = found["genes", folder, sample] or _only("genes", folder, found)
            cells = found["cells", folder, sample] or _only(
                "cells", folder, found, unless_many=True
            )
            if genes and k < len(cells):
                companions = (genes[min(k, len(genes) - 1)], cells[k])
                joined[id(matrix)] = matrix._replace(companions=companions)
                used |= set(map(id, companions))
    rest = [joined.get(id(own), own) for own in sources if id(own) not in used]
    return _one_for_each_sample(rest, remarks)


def _is_matrix(source: Source) -> bool:
    return _part_of(source) == "matrix" or bool(_OWN_WORDS.search(source.path.name))


def _part_of(source: Source) -> str | None:
    return next((part for part, word in _PARTS.items() if word.search(source.path.name)), None)


def _sample_in(source: Source, part: str) -> str:
    name = _OWN_WORDS.sub("", source.path.name)
    return re.sub(r"([-_. ])[-_. ]+", r"\1", _SUFFIX.sub("", _PARTS[part].sub("", name))).strip(
        "-_. "
    )


def _only(part: str, folder: PurePosixPath, found: dict, unless_many: bool = False) -> list[Source]:
    """The folder's one list of this kind, whatever it is called."""

    def in_folder(kind: str) -> list[Source]:
        return [own for key, files in found.items() if key[:2] == (kind, folder) for own in files]

    is_clear = len(in_folder(part)) == 1 and not (unless_many and len(in_folder("matrix")) > 1)
    return in_folder(part) if is_clear else []


def _one_for_each_sample(sources: list[Source], remarks: Remarks) -> list[Source]:
    """Cell Ranger writes the counts as a folder and as HDF5, each filtered and unfiltered."""
    kept: list[Source] = []
    places: dict[PurePosixPath, Source] = {}
    matrices = sorted(filter(_is_matrix, sources), key=_is_second_choice)
    spare = [
        own
        for own in matrices
        if _is_second_choice(places.setdefault(_sample_path(own), own)) < _is_second_choice(own)
    ]
    if spare:
        told = listing(dict.fromkeys(own.path.as_posix().split("outs/")[-1] for own in spare), 3)
        remarks.note(f"Skipped {told}: other copies of the same counts, or unfiltered ones.")
    for source in (own for own in sources if id(own) not in set(map(id, spare))):
        if _is_matrix(source) and (source.companions or source.path.suffix == ".h5"):
            path = first = _sample_path(source).with_suffix(source.path.suffix)
            while any(own.path == path for own in kept):
                path = first.with_stem(f"{first.stem} {len(kept) + 1}")
            source = source._replace(path=path)
        kept.append(source)
    return kept


def _is_second_choice(source: Source) -> tuple[bool, bool]:
    return bool(_UNFILTERED.search(source.path.as_posix())), not source.companions


def _sample_path(source: Source) -> PurePosixPath:
    """``ctrl.mtx`` for ``ctrl/outs/filtered_feature_bc_matrix/matrix.mtx``."""
    folder, sample = source.path.parent, _sample_in(source, "matrix")
    while _OWN_FOLDER.fullmatch(folder.name):
        folder = folder.parent
    if sample or not folder.name:
        return folder / f"{sample or 'matrix'}.mtx"
    return folder.parent / f"{folder.name}.mtx"
