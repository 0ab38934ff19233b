"""What instruments and analysis programs export, and the guard for what nobody foresaw."""

import numpy as np
import pytest

from gnies_core import DataError
from tests.core.reading.forms import (
    GROUPS,
    HEADER,
    ROWS,
    VALUES,
    as_workbook,
    assert_is_the_table,
    numbers,
    read_files,
    told,
)

SAMPLES = [f"{group}_{k % 8 + 1}" for k, group in enumerate(GROUPS)]
NAMED = [[name, *row] for name, row in zip(SAMPLES, VALUES.tolist(), strict=True)]
GENES = list(zip("abc", VALUES.T.tolist(), strict=True))
READINGS = [(row[0], gene, row[j]) for row in NAMED for j, gene in enumerate("abc", 1)]
# Features of very different abundance, as in any omics table.
OMICS = (numbers(40, 12) * np.exp(np.random.default_rng(1).normal(5, 2, (40, 1)))).round()


def block(title, rows):
    header = ["Location", "Sample", *"abc", "Total Events"]
    numbered = ([f'"{k}(1,A{k})"', *row, 300 + 7 * k] for k, row in enumerate(rows, 1))
    return [["DataType:", title], header, *numbered, ""]


def blocks_of_measures(spell, measures):
    header = ["Protein IDs", "Gene names", *(spell(m, s) for m in measures for s in SAMPLES)]
    rows = [[g, "x", *[3] * 16 * (len(measures) - 1), *row, ""] for g, row in GENES]
    return [[*header, "Reverse"], *rows, ["REV_1", "", *[9] * 16 * len(measures), "+"]]


EXPORTS = {
    "MaxQuant": blocks_of_measures(
        "{} {}".format, ["Unique peptides", "Intensity", "LFQ intensity"]
    ),
    "MaxQuant through R": blocks_of_measures("{}.{}".format, ["iBAQ", "LFQ.intensity"]),
    "FragPipe": blocks_of_measures(
        "{1} {0}".format, ["Spectral Count", "Unique Intensity", "Intensity"]
    ),
    "Metabolomics Workbench": [
        ["Metabolite_name", "RefMet_name", *(f"X{k}q" for k in range(16))],
        ["Factors", "-", *(f"Source:liver | Treatment:{group}" for group in GROUPS)],
        *([g, g.upper(), *row] for g, row in GENES),
    ],
    "Olink, wide": [
        "Study,NPX Manager",
        "NPX data",
        "Panel,Inf,Inf,Inf,Inf,Inf,Inf",
        "Assay,a,b,c,Plate ID,QC Warning,QC Deviation from median",
        "Uniprot ID,P1,P2,P3,,,Inc Ctrl",
        "OlinkID,OID1,OID2,OID3,,,",
        "",
        *([*row, "plate1", "Warning" if k % 4 else "Pass", k / 70] for k, row in enumerate(NAMED)),
        "CONTROL_SAMPLE_AS,1,2,3,plate1,Pass,0.1",
        "",
        "LOD,1,1,1,,,",
        "Missing Data freq.,0%,5%,0%,,,",
        "Normalization,Intensity,Intensity,Intensity,,,",
    ],
    "Olink, long": [
        "SampleID,Index,OlinkID,Assay,MissingFreq,LOD,NPX,QC_Deviation_Inc_Ctrl",
        *(
            [r[0], k, f"OID{j}", g, 0.1, j, r[j], k / 9]
            for k, r in enumerate(NAMED)
            for j, g in enumerate("abc", 1)
        ),
    ],
    "Luminex": [
        "Program,xPONENT",
        "Samples,18,Min Events,50",
        "",
        *block("Median", [[row[0], *np.add(row[1:], 5)] for row in NAMED]),
        *block("Net MFI", [["Background0", 0, 0, 0], ["Standard1", 9, 9, 9], *NAMED]),
        *block("Count", [[row[0], 50, 61, 70] for row in NAMED]),
    ],
    "Bio-Plex": {
        "x.xlsx": as_workbook(
            {
                title: [
                    ["Type", "Well", "Description", *"abc"],
                    ["S1", "A1,A2", "", 1, 1, 1],
                    *([f"X{k}", f"B{k}", r[0], *np.add(r[1:], more)] for k, r in enumerate(NAMED)),
                ]
                for title, more in {"FI": 7, "Obs Conc": 0, "Bead Count": 40}.items()
            }
        )
    },
    "QuantStudio": [
        "Well,Omit,Sample Name,Target Name,Task,CT,Ct Mean,Amp Score",
        *(
            [1, "false", r[0], g, "UNKNOWN", r[j], r[j], 1.2]
            for r in NAMED
            for j, g in enumerate("abc", 1)
        ),
        "2,true,ctrl_1,a,UNKNOWN,39,20,0.1",
        *([3, "false", "", g, "NTC", "Undetermined", "", 0] for g in "abc"),
    ],
    "Bio-Rad CFX": [
        "Well,Fluor,Target,Content,Sample,Cq",
        *(["A01", "SYBR", g, "Unkn-01", r[0], r[j]] for r in NAMED for j, g in enumerate("abc", 1)),
        *(["H01", "SYBR", g, "Std-02", "dilution", 12] for g in "abc"),
    ],
    "QuantStudio, all sections": [
        "* Block Type = 96-Well",
        "[Amplification Data]",
        "Well,Cycle,Target Name,Rn,Delta Rn",
        *([well, cycle, "a", cycle / 7, cycle / 9] for well in range(48) for cycle in range(1, 41)),
        "",
        "[Results]",
        "Well,Sample Name,Target Name,CT",
        *([1, s, g, v] for s, g, v in READINGS),
        "[Melt Curve Raw Data]",
        "Well,Reading,Temperature,Fluorescence",
        *([1, k, 60 + k / 3, k / 7] for k in range(99)),
    ],
    "qPCR, a plate for each gene": {
        f"plate {gene}.csv": [
            "Well,Sample,Target,Cq,Cq Mean",
            *(["A1", s, g, v, 1] for s, g, v in READINGS if g == gene),
        ]
        for gene in "abc"
    },
    "LightCycler 96": [
        "Position,Sample Name,Gene Name,Cq,Excluded,Replicate Group,Slope",
        *(["A1", s, g, v, "Unchecked", f"of {s}", v / 7] for s, g, v in READINGS),
        "A2,ctrl_1,a,39,Checked,of ctrl_1,2",
    ],
    "Fluidigm": [
        "Chamber,Sample,Sample,EvaGreen,EvaGreen,Ct,Ct,Ct",
        "ID,Name,Type,Name,Type,Value,Quality,Call",
        *([f"{s}-{g}", s, "Unknown", g, "Test", v, v / 40, "Pass"] for s, g, v in READINGS),
    ],
    "Meso Scale Discovery": [
        "Plate_1",
        "Sample,Assay,Well,Concentration,Signal,CV,Calc. Concentration",
        *(["S001", g, "A01", 500, 9000, 2.5, 498.2] for g in "abc"),
        *([s, g, "B01", "", round(v * 41), v / 9, v] for s, g, v in READINGS),
    ],
    "Bio-Plex, a sheet for each analyte": {
        "x.xlsx": as_workbook(
            {
                gene: [
                    ["Analyte", "Type", "Well", "Description", "FI", "%CV", "Obs Conc"],
                    [gene, "S1", "A1", "", 900, 3, 500],
                    *(
                        [gene, f"X{k}", f"B{k}", r[0], r[j] * 41, k, r[j]]
                        for k, r in enumerate(NAMED)
                    ),
                ]
                for j, gene in enumerate("abc", 1)
            }
        )
    },
    "LEGENDplex": [
        "well,sample_type,sample,dilution,a,b,c",
        *([f"A{k}", "Standard", f"C{k}", 1, 4**k, 4**k, 4**k] for k in range(8)),
        *([f"B{k}", "Sample", row[0], 2, *row[1:]] for k, row in enumerate(NAMED)),
    ],
    "Olink, in pg/mL": [
        "SampleID,OlinkID,Assay,LLOQ,Quantified_value",
        *([s, f"OID{g}", g, ord(g), v] for s, g, v in READINGS),
    ],
    "Spectronaut, long": [
        "R.Condition,R.FileName,PG.ProteinAccessions,PG.Qvalue,PG.Quantity",
        *([s[:4], s, g, v / 9000, v] for s, g, v in READINGS),
    ],
    "Spectronaut, wide": blocks_of_measures(
        lambda measure, s: f"[{SAMPLES.index(s) + 1}] {s}.raw.{measure}", ["PG.Quantity"]
    ),
    "DIA-NN": [
        ["Protein.Group", "Genes", "First.Protein.Description", *(f"D:\\{s}.raw" for s in SAMPLES)],
        *([g, g.upper(), "a kinase", *row] for g, row in GENES),
    ],
    "MaxQuant, with parts of samples": [
        ["Proteins", *(f"Intensity {s}{part}" for part in ("", "___1") for s in SAMPLES)]
        + [f"Intensity H {s}" for s in SAMPLES],
        *([g, *row, *[5] * 32] for g, row in GENES),
    ],
    "Perseus": [
        [*(f"LFQ intensity {s}" for s in SAMPLES), "Peptides", "Protein IDs"],
        ["#!{Type}E", *"E" * 15, "N", "T"],
        *([*row, 3, g] for g, row in GENES),
    ],
    "MZmine": [
        ["row m/z", "row retention time", "name", *(f"{s}.mzML Peak area" for s in SAMPLES)],
        *([row[0] * 9, row[1] / 9, g, *row] for g, row in GENES),
    ],
    "counts beside their tests": [
        ["gene", "baseMean", "stat", "padj", *(f"/aln/{s}.sorted.bam" for s in SAMPLES)],
        *([g, 20, 1.5, 0.2, *row] for g, row in GENES),
    ],
    "mwTab": [
        "#METABOLOMICS WORKBENCH",
        *(["SUBJECT_SAMPLE_FACTORS", "-", f"X{k}q", "Treatment:any"] for k in range(70)),
        "MS_METABOLITE_DATA_START",
        ["Samples", *(f"X{k}q" for k in range(16))],
        ["Factors", *(f"Treatment:{group}" for group in GROUPS)],
        *([g, *row] for g, row in GENES),
        "MS_METABOLITE_DATA_END",
        "metabolite_name,mz,ri",
        *([g, 101.5, 7] for g in "abc"),
    ],
    "genes in rows, with their total": [
        ["gene", *SAMPLES],
        *([g, *row] for g, row in GENES),
        ["Total", *VALUES.sum(axis=1)],
    ],
    "FlowJo's statistics": [
        ",a,b,c",
        *([f"Specimen_001_{r[0]}_{k:03}.fcs", *r[1:]] for k, r in enumerate(NAMED)),
    ],
    "a column of exclusions": [
        [*HEADER, "Exclude?"],
        *([*row, 0] for row in ROWS),
        ["drug", 1, 2, 3, 1],
    ],
}


@pytest.mark.parametrize("name", EXPORTS)
def test_each_export_gives_the_table(name):
    assert_is_the_table(read_files(EXPORTS[name]).dataset)


def test_another_measure_can_be_chosen_and_zero_intensities_are_gaps():
    rows = blocks_of_measures("{} {}".format, ["iBAQ", "LFQ intensity"])
    rows[1][18] = 0
    dataset, questions = read_files(rows)
    assert (len(dataset.samples[0]), "0 was taken as not detected" in told(dataset)) == (7, True)
    other = read_files(rows, **questions[1].answers["Use 'iBAQ'"]).dataset
    assert (np.vstack(other.samples) == 3).all()


def test_a_sample_without_a_number_does_not_hide_the_groups():
    dataset = read_files([["sample", *"abc"], *NAMED, ["pool", 20, 21, 22]]).dataset
    assert dataset.conditions == ["ctrl", "drug", "pool"]


def test_midas_names_doses_and_times():
    design = [(0, 0), (10, 0), (0, 30), (10, 30)]
    rows = [[1, *design[k // 4], *row] for k, row in enumerate(VALUES)]
    dataset = read_files(["TR:HT29:CellLine,TR:EGF:Stimuli,DA:ALL,DV:a,DV:b,DV:c", *rows]).dataset
    assert dataset.variables == ["a", "b", "c"]
    assert dataset.conditions[::3] == ["untreated, time 0", "EGF 10, time 30"]


@pytest.mark.parametrize(
    ("corner", "spell", "name"),
    [
        ("", "WT{}", "{}"),
        ("name", "h{}", "met {}"),
        ("ID", "Liver.{:02}", "P{}"),
        (None, "a{}", "{}"),
    ],
)
def test_samples_in_columns_are_known_by_their_names_and_values(corner, spell, name):
    header = [corner] * (corner is not None) + [
        own.format(k) for own in (spell, "k{}") for k in range(1, 7)
    ]
    rows = [header, *([name.format(100 + 3 * k), *row] for k, row in enumerate(OMICS))]
    dataset = read_files(rows).dataset
    assert (dataset.variables[1], len(dataset.conditions)) == (name.format(103), 2)
    np.testing.assert_array_equal(np.vstack(dataset.samples), OMICS.T)


WORDS = [f"{a}{b}" for a in ("ka", "lo", "mi") for b in ("ra", "se", "tu", "vo")]
DOUBTFUL = {
    "by values": [["what", *WORDS], *([f"f{k}q", *row] for k, row in enumerate(np.log1p(OMICS)))],
    "by names": [[f"Sample {k}" for k in range(12)], *numbers(40, 12)],
    "without row names": [[f"{g}{k}" for g in "uv" for k in range(1, 7)], *OMICS],
}


@pytest.mark.parametrize("name", DOUBTFUL)
def test_columns_that_look_like_samples_are_not_fitted_unasked(name):
    with pytest.raises(DataError, match="look like samples") as refusal:
        read_files(DOUBTFUL[name])
    answers = refusal.value.question.answers.values()
    assert [len(read_files(DOUBTFUL[name], **a).dataset.variables) for a in answers] == [40, 12]


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("Well,CT,Amp Score,Tm1", "figures about one reading"),
        ("gene,baseMean,log2FoldChange,pvalue", "figures about one reading"),
        ("Well,Cycle,ROX,SYBR", "cycles of"),
        ("gene,liver,lung,heart", "each row is a gene"),
        ("Tube,Rep 1,Rep 2,Rep 3", "look like samples"),
        ("Tube,Control,Drug A,Drug B", "conditions of one measurement"),
        ("Tube,0 uM,0.1 uM,10 uM", "conditions of one measurement"),
    ],
)
def test_what_is_no_set_of_variables_is_not_fitted_unasked(header, cause):
    rows = [header, *([f"A{k}", *row] for k, row in enumerate(VALUES))]
    with pytest.raises(DataError, match=cause) as refusal:
        read_files(rows)
    way_on = refusal.value.question.answers["Each column is a variable"]
    assert read_files(rows, **way_on).dataset.variables == header.split(",")[1:]


def test_blocks_of_unknown_measures_do_not_pass_for_conditions():
    header = [f"{measure}_{sample}" for measure in ("Xic", "Hits") for sample in SAMPLES]
    rows = [["Protein", *header], *([g, *np.multiply(row, 1e5), *row] for g, row in GENES)]
    with pytest.raises(DataError, match="another measure of the same samples") as refusal:
        read_files(rows)
    dataset = read_files(rows, **next(iter(refusal.value.question.answers.values()))).dataset
    assert dataset.conditions == ["Xic_ctrl", "Xic_drug"]


@pytest.mark.parametrize(
    "header",
    [
        "gene,DAPI Intensity,GFP Intensity,RFP Intensity,Cy5 Intensity",
        "group,Control,Mood,Stress,Sleep",
        "car,mpg,hp,wt,qsec",
    ],
)
def test_ordinary_tables_pass_the_guard(header):
    labels = GROUPS if header[0] == "g" else WORDS + list("wxyz")
    rows = [header, *([label, *row] for label, row in zip(labels, numbers(16, 4), strict=True))]
    assert read_files(rows).dataset.variables == header.split(",")[1:]


@pytest.mark.parametrize(
    "header", ["CD3,CD4,CD8,IL2,IL4,IL6", "x1,x2,x3,y1,y2,y3", "X1,X2,X3,X4,X5,X6"]
)
def test_numbered_variables_stay_variables(header):
    values = numbers(40, 6) + numbers(40, 1, seed=1) * 2 + 10 * np.arange(6)
    assert read_files([header, *values]).dataset.variables == header.split(",")
    rows = [f"mouse,{header}", *([f"{k}m", *row] for k, row in enumerate(values))]
    assert read_files(rows).dataset.variables == header.split(",")
