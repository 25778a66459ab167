import random

import pytest
import sympy
from reference import adjoint, determinant, example, random_signs

import loopanalysis as la
from loopanalysis.analysis.predictions.input_output import input_output


@pytest.mark.parametrize("seed", range(15))
def test_effects_are_those_of_the_state_space_form(seed):
    rng, inner = random.Random(seed), la.Model.from_matrix(random_signs(seed, largest=4))
    names, inputs, outputs = inner.variables, ("U", "V"), ("Y",)
    ends = [(u, x) for u in inputs for x in names + outputs] + [(x, "Y") for x in names]
    signs = {pair: rng.choice([1, -1]) for pair in ends if rng.random() < 0.6}
    links = tuple(la.Link(*pair, sign) for pair, sign in signs.items())
    model = la.Model(names, inner.links, inputs=inputs, outputs=outputs, external_links=links)

    def block(targets, sources):
        return sympy.Matrix(
            [[signs[s, t] * model.symbol(s, t) if (s, t) in signs else 0 for s in sources] for t in targets]
        )

    adj, det = sympy.Matrix(adjoint(model.matrix().tolist())), determinant((-model.matrix()).tolist())
    b, c, d = block(names, inputs), block(outputs, names), block(outputs, inputs)
    result = input_output(model)
    for part, expected in (
        (result.of_inputs, (adj * b).col_join(c * adj * b + d * det).expand()),
        (result.on_outputs, (c * adj).expand()),
    ):
        factors = [[term.as_coeff_Mul()[0] for term in sympy.Add.make_args(cell)] for cell in expected]
        assert part.expr == expected
        assert [net for row in part.net.values for net in row] == [sum(cell) for cell in factors]
        assert [count for row in part.absolute.values for count in row] == [sum(map(abs, c)) for c in factors]
    assert result["Y", "U"].expr == result.of_inputs.expr[-1, 0]
    assert result["Y", 1].expr == result.on_outputs.expr[0, 0]


def test_a_model_without_any_has_empty_tables():
    result = input_output(example("omnivory"))
    assert result.on_outputs.net.tolist() == []
    assert repr(result) == "The model has no inputs or outputs."
