import random

from gnies_ui.present.pictures.placement.labels import shortened_apart


def test_long_labels_keep_the_part_that_tells_them_apart():
    names = [f"HEK293T cells, {dose} nM rapamycin, 24 hours" for dose in (0, 10, 100)]
    assert shortened_apart(["Control", *names]) == ["Control", "…0 nM…", "…10 nM…", "…100 nM…"]


def test_labels_stay_distinct_and_short_ones_stay_whole():
    chance, words = random.Random(0), ["wild", "type", "knockout", "drug_10", "drug_100", "x" * 25]
    for _ in range(300):
        glue = chance.choice([" ", "", "_"])
        names = list({glue.join(chance.choices(words, k=chance.randint(1, 6))) for _ in range(8)})
        labels = shortened_apart(names)
        assert len(set(labels)) == len(names)
        assert all(a == b for a, b in zip(names, labels, strict=True) if len(a) <= 12)
