"""The format of a file, by its first bytes; and how to export from formats that are not read."""

import re

from gnies_core.reading.remarks import NoTable
from gnies_core.wording import quote

_SIGNATURES = {
    "fcs": rb"FCS\d",
    "parquet": rb"PAR1",
    "sav": rb"\$FL[23]@",
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00",
    "hdf5": rb"\x89HDF\r\n",
    "matrix market": rb"%%MatrixMarket",
    "prism": rb"(?s:.{0,300})<GraphPadPrismFile",
    "book": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
}
_AS_CSV = "export the table as CSV"
# what it is: its first bytes, its suffixes, and the way on
_FOREIGN = {
    "R data": (
        rb"RD[ABX][23]\n|[ABX]\n\0\0\0[\x02\x03]",
        "rds rda rdata qs",
        'In R, load it and run write.csv(x, "data.csv")',
    ),
    "a MATLAB file": (rb"MATLAB \d", "mat", 'In MATLAB, run writetable(T, "data.csv")'),
    "a SAS data set": (
        rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}",
        "sas7bdat xpt",
        "In SAS, run PROC EXPORT with DBMS=CSV",
    ),
    "an SPSS portable file or output": (None, "por spv", "In SPSS, save the data as .sav"),
    "a Prism project": (rb"PCFFGRA", "prism pzf pzm", "In Prism, choose Save As and .pzfx"),
    "a FlowJo or Diva workspace": (None, "wsp jo acs", "Export the gated populations as FCS"),
    "a qPCR run": (None, "eds sds pcrd ixo lc96p rex rdml", "Export its results as xlsx or CSV"),
    "raw mass spectra": (
        rb"\x01\xa1F\0i\0n\0n|(?s:.{0,300})<(?:indexed)?mz(?:ML|XML)",
        "mzml mzxml wiff mgf",
        "Quantify them first, and give the table of intensities",
    ),
    "a NumPy array": (rb"\x93NUMPY", "npy npz", "Save it with numpy.savetxt, with a header"),
    "a Python pickle": (None, "pkl pickle joblib", "Load it in Python, and run to_csv"),
    "an Arrow or Feather file": (rb"ARROW1|FEA1", "feather", "Save it as Parquet"),
    "a database": (rb"SQLite format 3|\0\x01\0\0Standard ", "mdb accdb", f"Open it and {_AS_CSV}"),
    "a JMP, Minitab or Origin file": (None, "jmp mtw mpx opj opju", f"Open it and {_AS_CSV}"),
    "a jamovi or JASP file": (None, "omv jasp", f"Open it and {_AS_CSV}"),
    "an Apple Numbers file": (None, "numbers", "In Numbers, choose Export To and Excel"),
    "a document": (None, "doc docx ppt pptx", "Copy the table into a spreadsheet"),
    "an image": (rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*", "", "Give the table of measurements"),
    "an archive other than zip": (
        rb"7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd|(?s:.{257})ustar",
        "",
        "Unpack it first",
    ),
}


def format_of(name: str, head: bytes) -> str:
    """``"text"`` for all that is neither read otherwise nor known as another program's."""
    kind = next((kind for kind, start in _SIGNATURES.items() if re.match(start, head)), "text")
    by_content = (what for what, (start, *_) in _FOREIGN.items() if start and re.match(start, head))
    what = _named_as(name) or next(by_content, None)
    is_table = kind == "text" and b"\0" not in head and re.search(rb"\d[,;\t] ?-?\d", head)
    if what and kind != "prism" and not is_table:
        raise NoTable(f"This is {what}, which is not read here. {_FOREIGN[what][2]}.")
    return kind


def way_to_export(name: str) -> str:
    """A sentence, if the suffix is that of another program's format."""
    what = _named_as(name)
    return f"{quote(name)} is {what}. {_FOREIGN[what][2]}." if what else ""


def _named_as(name: str) -> str | None:
    _, dot, suffix = name.lower().rpartition(".")
    return next((what for what, own in _FOREIGN.items() if dot and suffix in own[1].split()), None)
