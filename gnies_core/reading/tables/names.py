"""What the name of a column or condition gives away."""

import re
from collections import Counter
from collections.abc import Sequence

from gnies_core.data import nouns
from gnies_core.reading.formats.spelling import fold


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?:^| )(?:{pattern})s?(?: |$)")


_CONDITIONS = (
    "condition|cond|treatment|treat|trt|environment|env|group|grp|intervention|perturbation|drug"
    "|stimul(?:us|i|ation)|stim|regime|genotype|compound|inhibitor|arm|bedingung|gruppe|behandlung"
    "|traitement|groupe|tratamiento|grupo|condición|^factors$"
)
CONDITION = _words(_CONDITIONS)
DESIGN = _words(
    "dose|dosage|experiment|exp|setting|class|category|label|strain|cohort|timepoint|time point"
    "|conc(?:entration)?|moi|visit|[hd]pi"
    "|day|week|cell line|cell type|tissue|diet|sample|file ?name|file|population|cluster"
    "|biological set|biogroup"
)
REPEAT = _words("replicate|rep|repeat|batch|plate|run|block|operator|sex|gender|well|row|cage")
_TIMES = "time(?: ?point)?|zeit|day|week|hour|minute|month|visit|session|[hd]p[if]"
TIME = _words(_TIMES)
SETTING = _words(f"{_TIMES}|dos(?:e|age|is)|conc(?:entration)?|moi|stage|phase|temp(?:erature)?")
MATERIAL = _words("strain|cell line|tissue|organ|diet|medium|biological set|biogroup")
COVARIATE = _words(
    "sex|gender|m f|male|female|geschlecht|sexe|sexo|age|site|cent(?:er|re)|ethnicity|race|smoker"
    "|smoking|operator|cell ?type|cluster|population"
)
AGE = re.compile(r"(?:\w+ )?(?:age|alter|edad)(?: (?:in|at) \w+| (?!group|score)\w+)?")
BODY_SIZE = _words("weight|bw|mass|bmi|height")
QUANTITY = _words(
    "weight|mass|level|size|area|volume|length|height|count|score|intensity|rate|speed|age"
    "|temperature|temp|depth|activity|response|intake|density"
)
MARKING = _words("include|status|flag|colou?r|omit|exclude|qc|warning")
EXCLUDE = re.compile(
    r"(?:is |to )?(?:omit(?:ted)?|exclu(?:ded?|sion)|ignored?|discard(?:ed)?)"
    r"(?: (?:sample|well|row|reason|from analysis|y n))?"
)
INCLUDE = re.compile(r"(?:included?|keep|use)(?: (?:sample|well|row|in analysis|y n))?")
_ANIMALS = "mouse|mice|rat|animal|fish|fly|pig|monkey|macaque|rabbit|embryo|plant|ear ?tag"
_ANIMALS += "|maus|tier|souris|cow|sheep|dog|horse|bird|chick|worm|larva|pup|hamster|ferret"
_ANIMALS += "|calf|lamb|goat|piglet"
_DONORS = "donor|subject|subj|patient|participant|volunteer|individual|person|spender|proband"
_DONORS += "|ptid|u?subjid"
_ITS_LABEL = r"(?: ?(?:id|no|nr|num|number|name|code|label|tag))?"
ANIMAL = re.compile(rf"^(?:{_ANIMALS}){_ITS_LABEL}$")
DONOR = re.compile(rf"^(?:(?:blood|pbmc|cell) )?(?:{_DONORS}){_ITS_LABEL}$")
SAMPLE = re.compile(
    rf"(?:sample|specimen|biosample|file|library|culture|organoid|dish|coverslip){_ITS_LABEL}"
    rf"|id|orig ident|bio(?:logical)? ?rep(?:licate)?{_ITS_LABEL}"
)
REPLICATE = re.compile(rf"(?:metadata )?(?:replicate|rep|repeat|well){_ITS_LABEL}")
REPLICATE_WORD = _words("(?:bio|tech)?(?:replicate|rep|repeat)|well")
HOUSING = re.compile(rf"(?:{nouns.HOUSING}|sire|dam|mother|father){_ITS_LABEL}")
BATCH = re.compile(rf"(?:{nouns.BATCHES}|exp){_ITS_LABEL}|{HOUSING.pattern}")
VISITOR = re.compile(rf"(?:subject|subj|patient|participant|volunteer|person|proband){_ITS_LABEL}")
HOME = re.compile(rf"(?:cage|litter|cohort|experiment|exp|sex|strain|genotype){_ITS_LABEL}")
SAMPLE_KEY = _words(f"sample|file ?name|file|well|id|name|tube|barcode|{_ANIMALS}|{_DONORS}")
PANEL = _words("antigen|antibody|channel|fcs colname|metal")
OF_COLUMNS = _words("column|field")
CLOCK = re.compile(
    r"(?:(?:elapsed|acquisition|acq|start|end|unix|sample|sampling) )?"
    r"(?:time|times|date|date ?time|time ?stamp|hdr (?:t|ce|se|v)|elapsed"
    r"|zeit|uhrzeit|datum|temps|tiempo|fecha)"
    r"(?: (?:in )?(?:s|ms|sec|seconds|min|minutes|h|hr|hours|d|days|utc|lsw|msw))?"
)
AXIS = re.compile(r"(?:wavelength|wavenumber|raman shift)(?: .*)?|x value|measurement|cycle.*")
CLOCK_IF_ORDERED = _words("time|date|day|year|month|hour|minute|second|^t$|^t (?:s|ms|min|h)$")
DATE = _words("date|dob|timestamp")
IDENTIFIER = re.compile(
    r"(?:.* )?(?:id|uuid|barcode)|unnamed.*|index level \d+|row ?names?"
    r"|(?:event|row|sample|subject|patient|mouse|animal|well|object|image|file|serial|obs) ?"
    r"(?:id|no|nr|num|number|index|idx|code)"
)
IDENTIFIER_IF_WHOLE = re.compile(
    r"index|idx|counter|row|col|column|well|event|subject|patient|participant|mouse|animal|donor"
    r"|obs|observation|no|nr|num|number|cycle(?: nr| no)?|frame|year|cell ?(?:id|index)|id .*"
    rf"|(?:{_ANIMALS}|{_DONORS}|litter){_ITS_LABEL}"
    r"|cage|tube|vial|slide|slice|field|roi|track|record|rat|trial|label|code|plot|site|pos"
    r"|(?:cage|tube|vial|slide|record|trial|scan|participant|donor|[xy] read) (?:no|nr|number)"
)
VARIABLES_BELOW = re.compile(
    r"(?:ensembl )?(?:gene|protein|feature|variable|marker|analyte|metabolite|probe|transcript"
    r"|parameter)s?(?: ?(?:name|symbol|id|group)s?)?|id ref|accession|(?:pg|majority) protein \w+"
    r"|(?:compound|lipid|peptide) (?:name|id)"
)
FEATURES = re.compile(
    r"(?:ensembl )?(?:gene|protein|metabolite|analyte|probe|transcript)s?"
    r"(?: ?(?:name|symbol|id|group)s?)?|symbol|id ref|accession|target id"
)
ANALYTE = re.compile(r"(?:assay|analyte|detector|primer)(?: name)?|olink ?id|uni ?prot|target name")
# Said of genes, proteins or peaks, and hardly ever of a sample.
OF_FEATURES = re.compile(
    r"chr(?:om(?:osome)?)?|strand|entrez.*|(?:majority )?protein ids?|gene names|fasta headers"
    r"|(?:no |unique |razor.*)?(?:peptides|psms)|mol weight.*|sequence (?:coverage|length).*"
    r"|(?:potential )?contaminant|localization prob|ref met name|(?:row |average )?(?:m ?z|rt)"
    r"|(?:row )?retention (?:time|index).*|(?:mz|rt)(?:med|min|max)|npeaks"
    r"|base mean|log2? ?(?:fc|fold change)|lfc se|t?stat|ave expr|(?:adj )?[pq] ?val(?:ue)?|padj"
)
ANNOTATION = re.compile(
    rf"{OF_FEATURES.pattern}|start|end|length|symbol|description|accession|(?:row )?id|score|fdr"
    r"|(?:gene )?(?:bio)?type|reverse|mean|average|total|sum|sd|sem|number of .*|fold|mass"
    r"|n (?:proteotypic )?sequences"
)
# The columns of a long table. Within each list, the likelier names come first.
VARIABLE = re.compile(
    r"(?:target|gene|assay|analyte|detector|marker|variable|parameter|protein|metabolite|feature"
    r"|cytokine|channel|primer|measure(?:ment)?|component|compound)(?: ?(?:name|symbol|id))?"
    r"|name|key"
)
ASSAY_VALUE = re.compile(r"c ?[tqpт]|crt|npx")  # Applied Biosystems writes a Cyrillic т
VALUES = [
    ASSAY_VALUE,
    re.compile(r"values?"),
    re.compile(
        r"(?:result|reading|measurement|expression|abundance|intensity|signal|level|amount|count"
        r"|quantity|response|mfi|(?:peak )?area|(?:obs |calc )?conc(?:entration)?(?: \w+){0,2})s?"
    ),
]
SAMPLES = [
    re.compile(
        r"(?:sample|subject|patient|mouse|animal|donor|participant|cell)(?: ?(?:name|id|no))?|id"
    ),
    re.compile(r"well(?: position)?|pos(?:ition)?|file ?name|name|index|row|obs|time(?: ?stamp)?"),
]
SETS_SAMPLES_APART = _words(
    f"{_CONDITIONS}|dose|time|timepoint|day|week|visit|tissue|strain|cell line|experiment"
    "|biological set|(?<!tech )(?<!technical )rep(?:licate)?"
)
ABOUT_A_VALUE = _words("mean|sd|se|sem|std|cv|error|lod|loq|limit|index|id|row|no|well|unnamed")
CONTROL_GROUP = re.compile(r"control|ctrl|untreated|unstimulated|vehicle|mock|dmso|wt|wild ?type")
NO_CONDITION = re.compile(
    r"(?:summary|overview|stat(?:istic)?s|means|averages|all|combined|pooled)(?: data)?"
)
VERSION = re.compile(
    r"(?:raw|original|normali[sz]ed|norm|corrected|blanked|processed|clean(?:ed)?|filtered|scaled"
    r"|transformed|log\d*|fold change)(?: (?:data|values))?"
)
_METALS = "y|i|rh|pd|cd|in|sn|te|xe|cs|ba|la|ce|pr|nd|sm|eu|gd|tb|dy|ho|er|tm|yb|lu|os|ir|pt|pb|bi"
_METALS += "|ru|ag|sb|hf|ta|re|au|hg|tl"
ISOTOPE = rf"(?:(?:{_METALS}) ?(?:89|[12]\d\d)|(?:89|[12]\d\d) ?(?:{_METALS}))"
_CHANNEL = rf"(?P<channel>{ISOTOPE}(?:D[id])?|[^|]+-[AHW])"
_CHANNEL_AND_MARKER = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"Parameter_\d+ :: (?P<channel>(?P<marker>[^:]+))",
        r"(?:[^:]+ ?:: ?(?=.+::))?(?P<channel>(?:(?!::).)+?) ?:: ?(?P<marker>(?!.*::).*)",
        rf"(?P<marker>[^|]+?) ?\| ?{_CHANNEL}",
        rf"{_CHANNEL} ?\| ?(?P<marker>[^|]+)",
        r"(?P<channel>[^|]+)\|(?P<marker>(?P=channel))",
        rf"(?P<marker>[^(]*)\((?P<channel>{ISOTOPE}|[\d:]+)\)D[id]",
        r"(?P<channel>DV:(?P<marker>[^:]+))",  # MIDAS
    )
]
_CONTROL = _words(
    "control|ctrl|ctl|untreated|unstim(?:ulated)?|reference|ref|mock|vehicle|veh|dmso|baseline"
    "|wt|wild ?type|observational|obs|placebo|sham|naive|none|kontrolle"
    "|pbs|saline|chow|normoxia|uninfected|healthy|scrambled?|non ?targeting|^nt$"
)
_NUMBERED = re.compile(
    r"([^\W\d_](?=[-_ .#]*\d+$)|.*?[^\W\d_].*?[^\W_])"
    r"[-_ .#]*(?:[-_ .]r(?:ep(?:licate)?[-_ ]?)?)?\d+(?:\.[a-z]{3,4})?",
    re.IGNORECASE,
)
_REPEAT_MARK = re.compile(
    r"[-_ .](?:(?:r|rep|t|tech)[-_ ]?)?\d{1,2}(?=$|[-_ .]\D+$)|(?:[-_ .]|(?<=\d))[a-f]$", re.I
)
_COUNT_IN_WORD = re.compile(r"(?<=\D\D)\d+$|(?<=\w\w)-[a-zA-H]$")
_UNIT = re.compile(r"(?: (?:in|[mnuµμkp]?[gmlsc]|h|hrs?|hours?|min|d|days?|w|wks?|weeks?|no))+$")
_SEXES = {"m", "f", "w", "male", "female", "man", "woman", "men", "women", "♂", "♀"}
_DONOR_MARK = re.compile(
    rf"(?:^|[-_ /])(?:{_ANIMALS}|{_DONORS}|rep|[dmp])[-_ ]?\d+(?:[-_ /]|$)", re.IGNORECASE
)


def plain(name: str) -> str:
    """Lower-case words: ``SampleID`` and ``sample_id`` are both ``sample id``."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).replace("#", " no ")
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def guess_control(conditions: Sequence[str]) -> int:
    """The first of those named most like a control: ``WT, vehicle`` rather than ``WT, drug``."""
    merits = [
        sum(
            is_control(part) or part == "0" or (", " in name and part.endswith(" 0"))
            for part in parts
        )
        for name, parts in ((name, name.split(", ")) for name in conditions)
    ]
    return merits.index(max(merits)) if merits else 0


def is_unit(name: str) -> bool:
    """It names an animal, a person or a sample."""
    return any(kind.fullmatch(name) for kind in (ANIMAL, DONOR, SAMPLE))


def are_sexes(labels: Sequence[str]) -> bool:
    return {label.casefold() for label in labels} - {"na", "unknown"} <= _SEXES


def without_unit(name: str) -> str:
    """``dose`` for ``dose mg kg``."""
    return _UNIT.sub("", name)


def is_control(name: str) -> bool:
    return bool(_CONTROL.search(plain(name)))


def stem(name: str) -> str:
    """``ctrl`` for ``ctrl_2`` or ``ctrl_rep2.bam``."""
    return match[1] if (match := _NUMBERED.fullmatch(name)) else name


def stems(labels: Sequence[str]) -> list[str]:
    """The group in each sample's name, also where it stands amid a path, a date or a counter."""
    simple = [stem(re.split(r"\\|(?<=\w)/(?=.*\.)", label)[-1]) for label in labels]
    if len(set(simple)) * 2 <= len(set(labels)) or len(set(labels)) < 4:
        return simple
    words = [re.findall(r"[^\s_.:,;/\\\[\]()]+", label) for label in labels]
    anywhere = _repeated_word(words)
    for end in (0, -1):
        while min(map(len, words)) > 1 and _tells_no_group([own[end] for own in words]):
            for own in words:
                del own[end]
    if min(map(len, words)) > 1 and all(re.fullmatch(r"[^\W\d]", own[-1]) for own in words):
        words = [own[:-1] for own in words]
    trimmed = [" ".join(own) for own in words]
    for found in (list(map(stem, trimmed)), trimmed):
        if (
            all(re.search(r"[^\W\d]", own) for own in found)
            and 1 < len(set(found)) <= len(set(labels)) / 2
        ):
            return found
    return anywhere or simple


def _repeated_word(words: list[list[str]]) -> list[str] | None:
    """``vehicle`` in ``K3_1_vehicle``: the word that varies least, unless another has a control."""
    if len(set(map(len, words))) > 1:
        return None
    places = [list(place) for place in zip(*words, strict=True)]
    places += [[_COUNT_IN_WORD.sub("", word) for word in p] for p in places]
    places = [p for p in places if 1 < len(set(p)) <= len(p) / 2]
    places = [p for p in places if all(re.search(r"[^\W\d]{2}", word) for word in p)]
    return min(places, key=lambda p: (not any(map(is_control, p)), len(set(p))), default=None)


def without_repeat(label: str) -> str:
    """``m3`` for ``m3_b``, ``m3b`` or ``m3_rep2``."""
    return _REPEAT_MARK.sub("", label) or label


def without_donor(label: str) -> str:
    """``LPS`` for ``D2_LPS``, ``LPS/mouse3`` or ``LPS_3``."""
    return _DONOR_MARK.sub(" ", label).strip() if _DONOR_MARK.search(label) else stem(label)


def _tells_no_group(words: list[str]) -> bool:
    is_counter = len(set(words)) == len(words) and all(re.search(r"\d", word) for word in words)
    return is_counter or len(set(words)) == 1


def loose(name: str) -> str:
    """The same for ``IL-6``, ``il_6`` and R's ``IL.6``."""
    return fold(re.sub(r"(?<=[^\W_])[-_. ](?=[^\W_])", "_", name))


def split_header(header: str) -> tuple[str, str]:
    """The channel and the marker of ``Comp-FITC-A :: CD4``; other headers are both."""
    patterns = _CHANNEL_AND_MARKER if re.search(r"[:|(]", header) else []
    found = next(filter(None, (pattern.fullmatch(header) for pattern in patterns)), None)
    if found is None:
        return header, header
    channel = re.sub(r"^(FJ)?Comp-", "", found["channel"])
    return channel, re.sub(r"^(FJ)?Comp-", "", found["marker"]) or channel


def short_labels(headers: Sequence[str]) -> list[str]:
    """Markers in place of long cytometry headers, with the channel where a marker repeats."""
    parts = [split_header(header) for header in headers]
    times = Counter(fold(marker) for _, marker in parts)
    return made_unique(
        [
            marker if times[fold(marker)] == 1 or marker == channel else f"{marker} ({channel})"
            for channel, marker in parts
        ]
    )


def made_unique(names: Sequence[str]) -> list[str]:
    """A repeated ``x`` becomes ``x (2)``."""
    taken, seen, unique = set(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        label = name
        while seen[name] > 1 and (label := f"{name} ({seen[name]})") in taken:
            seen[name] += 1
        taken.add(label)
        unique.append(label)
    return unique
