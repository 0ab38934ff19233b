import numpy as np

from gnies_core import assess, read_dataset, responses, self_test
from gnies_core.examples.catalogue import demo_folder, load_example


def test_all_four_questions_have_good_answers():
    dataset, truth = load_example("bench")
    support = assess(dataset)
    firm = support.arrow_probability >= 0.8
    assert not firm[truth.dag == 0].any() and firm.sum() >= 6
    routes = {route.variable: route.kind for route in support.routes if route.level == "MEKi"}
    assert routes == {"pERK": "direct", "pS6": "through", "CD69": "through", "Ki67": "through"}
    assert support.predict({"pERK": -1.0}).set_index("variable").high["CD69"] < 0
    assert self_test(dataset).low > 0


def test_its_file_gives_the_same_responses():
    made, read = load_example("bench")[0], read_dataset(demo_folder() / "bench.csv")
    assert np.allclose(responses(read).probability, responses(made).probability)
