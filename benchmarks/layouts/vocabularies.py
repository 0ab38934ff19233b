"""Names that real tables use. Some measurements are named like bookkeeping on purpose."""


def _split(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


# vocabulary: the kind of its values, and its names
VARIABLES = {
    "CD markers": (
        "amounts",
        _split(
            "CD3, CD4, CD8a, CD11b, CD11c, CD14, CD19, CD25, CD27, CD38, CD45RA, CD56, CD69, CD103,"
            "CD114, CD117, CD123, CD127, CD141, CD161, CD163, CD206, HLA-DR, PD-1, Ki-67, T-bet,"
            "FoxP3, CCR7, Ly6G, F4/80, NK1.1, B220, pSTAT5, pS6, IgD"
        ),
    ),
    "genes": (
        "counts",
        _split(
            "Actb, Gapdh, Il6, Tnf, Stat1, Irf7, Id2, Id3, Mark2, Sept7, March1, Max, Set, Rest,"
            "Clock, Per2, Cry1, Cat, Met, Kit, Fos, Jun, Myc, Trp53, Wt1, Ran, Bid, Pdcd1, Sell,"
            "Tank, Mice, Ager, Rep15, Camp, Impact, Numb"
        ),
    ),
    "analytes": (
        "amounts",
        _split(
            "Glucose (mmol/L), Insulin, Leptin, ALT (U/L), AST (U/L), Creatinine, Urea, CRP,"
            "Uric acid, Total lipid, HDL, LDL, Na, K, NO, pH, IL-6 (pg/mL), TNF-α, IFN-γ, Cortisol,"
            "Lactate, Ferritin, Albumin, Bile acid, Total protein, Vitamin D, HbA1c (%), T4"
        ),
    ),
    "physiology": (
        "amounts",
        _split(
            "Body weight (g), Heart rate, Reaction time, Time in centre, Run distance, Food intake,"
            "Body temperature, Tumour volume, Day 7 weight, Cell count, Litter size, Grip strength,"
            "Latency (s), Dose response, Tissue mass, Leaf area, Root length, Drug level,"
            "Sleep hours, Plate count, Systolic BP, Infarct size, Clotting time, Water content"
        ),
    ),
    "questionnaire": (
        "ratings",
        _split(
            "Q1, Q2, Q3, Q4, PHQ9_1, PHQ9_2, GAD7_1, pos, neg, mood, pain, fatigue, stress, trust,"
            "sleep quality, self control, group belonging, work status worry, day_1_pain,"
            "time pressure, treatment satisfaction, anxiety, social support, energy, appetite"
        ),
    ),
}
SCORES = _split("Clinical score, Pain, Lesions, Seizures day 1, Histology grade, Colonies, pos")

# Names for a column, and sets of its levels with the control first.
TREATMENT = (
    _split("Treatment, group, Condition, Drug, arm, Stim, Behandlung, Exposure, Tx, Diet, Ligand"),
    [
        _split(levels)
        for levels in (
            "Vehicle, Drug",
            "control, low, high",
            "DMSO, rapamycin, torin",
            "PBS, LPS",
            "saline, ketamine",
            "chow, HFD",
            "sham, MCAO",
            "placebo, active",
            "NT, IL4, IFNg, LPS",
            "normoxia, hypoxia",
        )
    ],
)
BACKGROUND = (
    _split("Genotype, genotype, Strain, Cell line, Tissue, Line, Variety"),
    [
        _split(levels)
        for levels in ("WT, KO", "WT, Het, KO", "B6, BALBc", "flox, cre", "Col0, phyB")
    ],
)
DOSE = (
    _split("Dose, Dose (mg/kg), conc_uM, Concentration, MOI, Nitrogen, Salinity, EGF (ng/mL)"),
    [[0, 1, 10, 100], [0, 0.5, 5], [0, 25, 50], [0, 3, 10, 30]],
)
TIME = (
    _split("Time (h), Day, Timepoint, week, time_min, dpi, Visit"),
    [[0, 6, 24], [1, 3, 7], [2, 4], [1, 2, 3], ["pre", "post"], ["2h", "6h", "24h"]],
)
DRUGS = _split("EGF, TNFa, IGF1, MEKi, PI3Ki, mTORi, cisplatin, dasatinib, nutlin, JQ1, SAHA, LPS")
SEX = (
    _split("Sex, sex, Gender, M/F, Geschlecht"),
    [["F", "M"], ["female", "male"], [0, 1], [1, 2]],
)
BATCH = (
    _split("Batch, Plate, Run, Experiment, Operator, Site, Date, Lot"),
    [[1, 2], [1, 2, 3], ["A", "B"], ["b1", "b2", "b3"], ["2024-03-04", "2024-03-18"]],
)
AGE = _split("Age, age_years, Age (weeks), Age at baseline")
CAGE = _split("Cage, cage_id, Tank, Litter, Pen")
ANIMAL = _split("Mouse, Mouse ID, animal, Rat, animal_id, Ear tag, Fish")
PERSON = _split("Subject, Patient ID, participant, Donor, PTID, ID")
ROW_NAME = _split("ID, Sample, SampleID, No, Tube, record_id, CASEID, Nr")
REPEAT = _split("Replicate, rep, Tech rep, Well")
REMARK = _split("Notes, Comment, Remarks")
