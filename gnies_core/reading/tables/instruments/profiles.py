"""One profile for each kind of export. A pattern must match all of a name, made `plain`."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from gnies_core.reading.tables.names import ISOTOPE, plain, split_header


class Profile(NamedTuple):
    signs: tuple[str, ...]  # each matches one of the headers
    readings: Mapping[str, str] = {}  # columns that are no variables, by what they hold
    stains: Mapping[str, str] = {}  # the same, but a marker on the channel overrules it
    not_samples: Mapping[str, str] = {}  # column: its own codes for blanks and standards
    versions: tuple[str, ...] = ()  # titles of tables about the same samples, the best first
    switches: str = ""  # columns that together give the treatment
    refusal: str = ""  # why such a table gives no graph
    is_logarithmic: bool = False  # so that half of a value means nothing
    # Of a list with one row for each sample and variable:
    values: tuple[str, ...] = ()  # the columns that can give the values, the best first
    variable: str = ""  # the column that names the variable, if its name is unusual
    sample: str = ""  # the same for the columns that together name the sample


FLOW, MASS = "flow cytometer", "mass cytometer"
_QUALITY = "the instrument's settings and quality figures"
_OF_ANY_CYTOMETER = {
    "a viability or dump stain": r"(?:.* )?(?:live|dead|live ?dead|l ?d|viab\w*|zombie|ghost|dapi"
    r"|7 ?aad|pi|propidium|sytox|draq7|cis ?platin|cis pt|fv[ds]\d*|dump|aqua|amine)(?: .*)?",
    "beads or barcodes": r"(?:.* )?(?:beads?|eq\d?|bc ?\d*|barcod\w*|mcb\d*)(?: .*)?",
    "computed from the other channels": r"(?:opt |fit |t |vi )?(?:t?sne|umap|pca?) ?[xy\d](?: .*)?"
    r"|(?:flow ?som|phenograph|cluster|flow ?ai|af|autofluorescence)(?: .*)?",
}

PROFILES = {
    FLOW: Profile(
        signs=(
            r"(?:fsc|ssc|fitc|pe|apc|fl\d+) [ahw]|fsc(?: hl\w+)?|fs (?:lin|log|int).*|live ?dead.*",
        ),
        readings={
            "light scatter": r"(?:[fsb]sc|v ?ssc|fs|ss)\d*(?: .*)?|(?:forward|side) scatter.*",
            _QUALITY: r"(?:pulse |trigger pulse )?width|time(?: .*)?|event.*|(?:file|sample) num"
            r"|t[lm]sw|doublet|sort(?: .*)?|drop (?:id|phase)|saturated",
        },
        stains=_OF_ANY_CYTOMETER,
    ),
    MASS: Profile(
        signs=(rf"(?:event|cell) ?length|bead ?dist|{ISOTOPE} ?d[id]",),
        readings={
            "the mass cytometer's pulse shape, not markers": "(?:event|cell) ?length|center|offset"
            "|width|residual|amplitude",
            "beads or barcodes": "bead ?dist|(?:bc )?(?:separation|mahalanobis) dist|file ?num",
            _QUALITY: r"(?:\w+ )?event ?num(?:ber)?|push ?num\w*",
        },
        stains={
            **_OF_ANY_CYTOMETER,
            "DNA or background": r"(?:.* )?(?:dna ?\d?|intercalator|iridium|background|bckg\w*"
            r"|empty|blank)(?: .*)?|(?:(?:ir|ce|pd|pt|xe|cs|ba|pb|rh|i)\d{3}"
            r"|\d{3} ?(?:ir|ce|pd|pt|xe|cs|ba|pb|rh|i))(?: ?d[id])?",
        },
    ),
    "qPCR results": Profile(
        signs=(r"c ?[tqpт]|crt", r"(?:target|detector|gene|assay)(?: name)?|fluor|reporter|dye"),
        is_logarithmic=True,
        values=(r"c ?[tqpт]|crt",),
        readings={
            _QUALITY: r"task|content|amp (?:score|status)|cq conf.*|baseline.*|.*threshold"
            r"|replicate group|(?:sample |target )?color|call"
        },
        not_samples={"task|content": r"(?:ntc|nrt|nac|std|standard|neg\w*)(?: .*)?"},
    ),
    "Fluidigm": Profile(
        signs=("sample name", "value", "call"),
        is_logarithmic=True,
        values=("value",),
        variable="(?!sample).+ name",
    ),
    "qPCR curves": Profile(
        signs=(r"cycle(?: n\w+)?|derivative", r"well(?: position)?|(?:delta |δ)?rn"),
        refusal="Its rows are the cycles of a qPCR run, not samples. Export the Results table.",
    ),
    "Olink": Profile(
        signs=(r"npx|olink ?id|qc warning|qc deviation.*",),
        values=("npx", "quantified value", "pc ?normalized npx"),
        readings={_QUALITY: r"qc .*|.* qc|(?:inc|det|ext|amp) ctrl.*|missing ?freq|\w* ?lod"},
        not_samples={
            "sample type": ".*control",
            "sample(?: id)?": r"(?:control sample|neg ctrl|ipc|plate ctrl)(?: .*)?"
            r"|missing data freq|normalization|\w* ?lod",
        },
    ),
    "Luminex xPONENT": Profile(
        signs=("location", "sample", "total events"),
        readings={_QUALITY: "total events|location|notes"},
        versions=("data type net mfi", "data type median", "data type result"),
    ),
    "Bio-Plex": Profile(
        signs=("type", "well", "description"),
        readings={_QUALITY: "type|dilution|bead count|sampling errors"},
        not_samples={"type": r"b|e?s\d+|c\d+"},
        versions=("obs conc", "fi bkgd", "fi", "conc in range"),
        values=("obs conc", "fi bkgd", "fi"),
        sample="type|description",
    ),
    "Meso Scale Discovery": Profile(
        signs=("assay", "calc concentration"),
        values=("calc concentration", "signal"),
        not_samples={"concentration": r"\d.*"},
    ),
    "LEGENDplex, or another assay with standards": Profile(
        signs=("sample type", "well|dilution"),
        readings={_QUALITY: "dilution(?: factor)?"},
    ),
    "Seahorse": Profile(
        signs=("well", "ocr(?: .*)?", "ecar(?: .*)?"),
        versions=("rate", "normalized rate", "baselined rate"),
    ),
    "Seahorse, raw": Profile(
        signs=("tick", "well", "(?:o2|p h) .*"),
        refusal="It holds the sensors' raw signals. Export the rates (OCR and ECAR) from Wave.",
    ),
    "Spectronaut": Profile(
        signs=("r file name", "pg quantity"),
        values=("pg quantity",),
        variable="pg (?:protein (?:groups|accessions)|genes)",
        sample="r file name",
    ),
    "DIA-NN": Profile(
        signs=("run", "protein group"),
        values=("pg max lfq", "pg normalised", "pg quantity"),
        variable="protein group",
        sample="run",
    ),
    "CellProfiler": Profile(
        signs=("image number", "object number"),
        readings={
            "positions and numbers of the objects": r"(?:.* )?(?:location|parent|number object"
            r"|bounding box|center [xyz])(?: .*)?|metadata (?:site|frame|series|column)"
        },
    ),
    "MIDAS": Profile(
        signs=("tr .+", "da .+", "dv .+"),
        readings={"the design, in MIDAS": "(?:tr|da|id) .+"},
        switches="(?:tr|da) .+",
    ),
}

# In an export of several sections: the lines that open and close the one with the measurements.
SECTIONS = {
    r"\[Results\]": r"\[.+\]",  # Applied Biosystems
    "(?:MS|NMR)_(?:METABOLITE|BINNED)_DATA_START": r"\w+_DATA_END",  # Metabolomics Workbench
}

# Tables of proteins or genes that have several blocks of columns, with every sample in each.
# The blocks that measure an amount, the best first; then words that only describe one.
MEASURES = (
    *("MaxLFQ Intensity", "LFQ intensity", "Reporter intensity corrected", "PG.Quantity"),
    *("Abundances (Normalized)", "Abundance", "Intensity", "Reporter intensity", "iBAQ"),
    *(
        "Norm. Area",
        "Peak area",
        "Peak height",
        "Area",
        "Top3",
        "TPM",
        "FPKM",
        "RPKM",
        "CPM",
        "Counts",
        "Count",
    ),
)
NOT_MEASURES = (
    *("Unique Intensity", "Total Intensity", "Spectral Count", "Unique Spectral Count"),
    *("Total Spectral Count", "MS/MS count", "Reporter intensity count", "Abundances Count"),
    *("Abundance Ratio", "Peptide counts", "Peptide count", "iBAQ peptides"),
)
# Beside a sample's own column: its SILAC channels, and its sites by their number of phosphates.
PART_OF_A_SAMPLE = re.compile(r"[LMH][ ._](.+)|(.+)___\d")
ZERO_IS_A_GAP = re.compile("intensity|ibaq", re.IGNORECASE)
NOT_FEATURES = re.compile("reverse|(?:potential )?contaminant|only identified by site")  # by a +

# Among several rows of names above the numbers, the label of the one that people read.
NAMES_ROW = re.compile(r"(?:assay|analyte|target|marker|(?:entrez )?gene)(?: (?:name|symbol))?")
CODES_ROW = re.compile(r"olink ?id|uni ?prot(?: id)?|seq ?id|soma ?id|bead region")
OLINK_ID = re.compile(r"OID\d+")

# What an instrument says about a reading. Such columns are not several variables.
READINGS = re.compile(
    r"(?:delta |δ){0,2}(?:c ?[tqpт]|rn)(?: (?:mean|sd|se|std dev|conf\w*|threshold))?|tm\d?|npx"
    r"|amp score|(?:starting )?quantity(?: \w+)?|rq(?: min| max)?|baseline \w+|efficiency|lod"
    r"|missing ?freq|bead count|(?:net )?mfi|fi(?: bkgd)?|(?:obs|exp|calc) conc\w*|cv|std dev"
    r"|(?:retention time|rt)(?: min)?|m z|peak (?:area|height)|s n|cycle|recovery"
    r"|(?:adj\w* )?sig(?:nal)?(?: mean)?|[lu]loq|quantified value|outlier|threshold"
    r"|base mean|log2? ?(?:fc|fold change)|lfc se|t?stat|ave expr|(?:pg |adj )?[pq] ?val(?:ue)?"
    r"|padj|fdr|log cpm|eff(?:ective)? length|tpm|fpkm|num reads|(?:est|expected) counts?"
)


def profiles_of(headers: Iterable[str]) -> list[str]:
    known = {plain(part) for header in headers for part in (header, *split_header(header))}
    return [
        name
        for name, profile in PROFILES.items()
        if all(any(map(re.compile(sign).fullmatch, known)) for sign in profile.signs)
    ]
