"""The app's terms, each in a sentence or two."""

from gnies_ui.present.text import DEFINITIONS

GLOSSARY = {
    "Bootstrap": "The search is repeated on rows drawn again at random, to see which edges keep "
    "coming back.",
    "Collider": "A variable where two arrows meet. If its two causes share no edge, the three "
    "form a v-structure, which observation alone can reveal.",
    "Condition": f"{DEFINITIONS['condition']} The paper calls it an environment.",
    "Control": "The condition that the others are compared with.",
    "Covariate": "Something that you recorded but did not set, such as sex or age. The results are "
    "adjusted for it.",
    "DAG": "A directed acyclic graph: arrows lead from causes to effects, and never in a circle.",
    "Equivalence class": "All the DAGs that fit such data equally well, at any sample size.",
    "Factor": "Something that you set in the experiment, such as a drug, a genotype or a dose.",
    "Feedback loop": "A path of arrows that returns to its start, so a variable affects itself.",
    "Firm": DEFINITIONS["firm"],
    "Flexible model": "A version of the paper's model in which a target may change in only some "
    "conditions, and may respond differently to its causes.",
    "Greedy search": "It takes the best single step until none helps, so it can stop short. The "
    "exact search always finds the best score. The joint search nearly always does, and can take "
    "many more variables.",
    "Hidden factor": "Something unmeasured that moves many variables at once, such as cell size.",
    "I-CPDAG": DEFINITIONS["I-CPDAG"],
    "Intervention": "A direct change to a variable. A noise intervention changes how much it "
    "varies, and a hard one also cuts it off from its causes.",
    "λ (lambda)": f"{DEFINITIONS['λ']} The usual choice, called BIC, is ½ log N for N rows.",
    "Link": "Two variables are linked if one acts directly on the other, or if they have a shared "
    "cause.",
    "Meek rules": "Four rules that give an edge its direction when the other direction would make "
    "a loop or a new v-structure.",
    "Noise": "The part of a variable that its causes do not explain. A residual estimates it.",
    "Replicate": "The animal, donor or batch that a row came from. Rows from the same one are not "
    "independent.",
    "Response": "How much a treatment changed a variable in all, directly and through others.",
    "Score": "How well a graph fits, minus λ for each parameter. Higher is better, and only "
    "differences on the same data mean anything.",
    "Self-test": "Each treatment is hidden in turn, and what it did is predicted from the others.",
    "Shared cause": "Something unmeasured that drives two variables. It makes them move together, "
    "although changing one would not change the other.",
    "SHD": "The structural Hamming distance counts the pairs of variables whose edge differs "
    "between two graphs.",
    "Target": DEFINITIONS["target"],
    "TDP and FDP": "TDP is the share of the true edges that were found, and FDP is the share of "
    "the found edges that are false. Each is the worst case over the equivalence class.",
}
