"""The kinds of problem, starting points, repairs, and mistakes in any of them."""

import importlib
import sys

import numpy as np
import pytest
import scipy.optimize
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.constraints.eps import AdaptiveEpsilonConstraintHandling
from pymoo.core.evaluator import Evaluator
from pymoo.core.mixed import MixedVariableSampling
from pymoo.core.population import Population
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.repair import Repair
from pymoo.core.variable import Binary, Choice, Integer, Real
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.lhs import LHS
from pymoo.optimize import minimize
from pymoo.termination import get_termination

import aco_adapters
from aco_adapters.core.optimizer import engine_of
from aco_adapters.pymoo import ARACO, GACO, MCACONNC, Forager, as_algorithm
from tests.algorithms.mcaco_nnc.support import BOX, two_bowls
from tests.pymoo.problems import Bowls, Own, objectives, on, on_both_kinds
from tests.support import Shrinker, optimum, sphere

on_the_defaults = on([Forager, MCACONNC])

# Constraints and failures


@on_the_defaults
def test_inequalities_and_equalities_hold(algorithm):
    def constraints(x, F):
        return {"G": x[:, 0] - 2, "H": x[:, 1] + x[:, 2]}

    problem = Bowls(algorithm, constraints, n_ieq_constr=1, n_eq_constr=1)
    result = minimize(problem, algorithm(), ("n_eval", 600), seed=1)
    assert (result.CV == 0).all()
    assert abs(result.H).max() <= 1e-4
    centre = optimum(3)
    nearest = [2, (centre[1] - centre[2]) / 2, (centre[2] - centre[1]) / 2]
    np.testing.assert_allclose(result.opt[0].X, nearest, atol=0.1)


@on_both_kinds
@pytest.mark.parametrize(
    ("g", "h", "feasible"),
    [(0, 1e-4, True), (1e-12, 0, False), (0, -2e-4, False), (np.nan, 0, False)],
)
def test_feasible_means_what_it_does_to_pymoo(algorithm, g, h, feasible):
    def constraints(x, F):  # The first point is the best, if it is feasible.
        first = np.arange(len(x)) == 0
        return {"F": F - 99 * first[:, None], "G": np.where(first, g, 0), "H": first * h}

    problem = Bowls(algorithm, constraints, n_ieq_constr=1, n_eq_constr=1)
    result = minimize(problem, algorithm(), ("n_gen", 1), seed=1)
    assert (result.CV == 0).all()
    assert (result.F.min() < 0) == feasible


@on_both_kinds
@pytest.mark.parametrize("termination", [("n_eval", 40), get_termination("moo", n_max_gen=9)])
def test_nothing_but_nan_gives_no_result(algorithm, termination):
    problem = Bowls(algorithm, lambda x, F: {"F": F * np.nan})
    with pytest.warns(UserWarning, match="No call gave a number"):
        assert minimize(problem, algorithm(), termination, seed=1, verbose=True).X is None


def test_pymoos_wrappers_for_constraints_work_or_say_why_not():
    def problem():
        return Bowls(Own, lambda x, F: {"G": x[:, 0]}, n_ieq_constr=1)

    result = minimize(ConstraintsAsObjective(problem()), MCACONNC(), ("n_eval", 40), seed=1)
    assert result.F[0, 0] == 0 < result.F[-1, 0]
    with pytest.raises(TypeError, match="without the wrapper"):
        minimize(problem(), AdaptiveEpsilonConstraintHandling(Own()))


# Variables


@on_the_defaults
@pytest.mark.parametrize("sides", [(None, None), (-4, np.inf)])
def test_a_problem_without_bounds(algorithm, sides):
    problem = Bowls(algorithm, xl=sides[0], xu=sides[1])
    result = minimize(problem, algorithm(), ("n_eval", 400), seed=1)
    np.testing.assert_allclose(result.opt[0].X, optimum(3), atol=0.2)


def test_an_algorithm_that_ends_on_the_edge_of_its_domain_says_so():
    with pytest.warns(UserWarning, match="edge of the domain") as caught:
        minimize(Bowls(GACO, xl=None, xu=None), GACO(), ("n_eval", 400), seed=1)
    assert len(caught) == 1


def test_vtype_bool_evaluates_booleans():
    problem = Bowls(Own, xl=None, xu=None, vtype=bool)
    assert minimize(problem, Own(), seed=1).X.tolist() == [True, False, False]
    assert problem.asked.dtype == bool


def test_an_unset_mask_leaves_the_problems_integers_whole():
    problem = Bowls(Own, xl=0, xu=2, vtype=int)
    minimize(problem, Own(integrality=None, categorical=None), ("n_eval", 60), seed=1)
    assert len(problem.asked) == 27


class Mixed(ElementwiseProblem):
    def __init__(self, algorithm, options=("steel", 1, None, (2, 3))):
        variables = {
            "length": Real(bounds=(0, 1)),
            "bolts": Integer(bounds=(1, 9)),
            "welded": Binary(),
            "kind": Choice(options=options),
        }
        super().__init__(vars=variables, n_obj=objectives(algorithm))
        self.asked = []

    def _evaluate(self, x, out, *args, **kwargs):
        self.asked.append(x)
        excess = abs(x["bolts"] - 7) + (not x["welded"]) + (x["kind"] != 1)
        out["F"] = [x["length"] + excess, 1 - x["length"] + excess][: self.n_obj]


@on_the_defaults
def test_mixed_variables_arrive_as_they_were_declared(algorithm):
    problem = Mixed(algorithm)
    x0 = {"length": 0.5, "bolts": 2, "welded": False, "kind": (2, 3)}
    result = minimize(problem, algorithm(x0=x0), ("n_eval", 200), seed=1)
    assert problem.asked[0] == x0
    assert {tuple(map(type, x.values()))[:3] for x in problem.asked} == {(float, int, bool)}
    assert {x["kind"] for x in problem.asked} == {"steel", 1, None, (2, 3)}
    best = result.X if problem.n_obj == 1 else result.X[0]
    assert best == {"length": pytest.approx(0, abs=0.01), "bolts": 7, "welded": True, "kind": 1}


def test_a_domain_may_name_some_of_the_mixed_variables():
    problem = Mixed(Own)
    minimize(problem, Own(domain={"bolts": (3, 4)}), ("n_gen", 1), seed=1)
    assert {x["bolts"] for x in problem.asked} == {3, 4}


def test_pymoos_mixed_sampling_keeps_the_options_types():
    problem = Mixed(Own, options=["steel", 1])
    minimize(problem, Own(sampling=MixedVariableSampling()), ("n_eval", 20), seed=1)
    assert {x["kind"] for x in problem.asked} == {"steel", 1}


def test_options_without_equality_may_start_a_run():
    options = [object(), object()]
    x0 = {"length": 0.5, "bolts": 2, "welded": False, "kind": options[1]}
    earlier = minimize(Mixed(Own, options), Own(x0=x0), ("n_eval", 5), seed=1)
    assert earlier.problem.asked[0] == x0
    later = minimize(Mixed(Own, options), Own(sampling=earlier.pop), ("n_eval", 1), seed=2)
    assert later.F <= earlier.F
    assert later.X["kind"] in options


def test_an_option_that_is_listed_twice_is_paid_for_once():
    class Pick(ElementwiseProblem):
        def _evaluate(self, x, out):
            out["F"] = x["size"]

    result = minimize(Pick(vars={"size": Choice(options=[1, 1, 2])}), Own(), ("n_eval", 5), seed=1)
    assert result.algorithm.evaluator.n_eval == 2


# Sampling and repair


@on_both_kinds
@pytest.mark.parametrize("wrap", [np.array, list, lambda X: Population.new(X=X, F=X)])
def test_given_points_are_evaluated_first(algorithm, wrap):
    start = np.random.default_rng(0).uniform(-5, 5, (7, 3))
    problem = Bowls(algorithm)
    minimize(problem, algorithm(sampling=wrap(start)), ("n_gen", 2), seed=1)
    np.testing.assert_array_equal(problem.batches[0], start)


def test_a_sampling_operator_makes_the_first_generation():
    problem = Bowls(Own)
    minimize(problem, Own(sampling=LHS()), ("n_gen", 1), seed=1)
    cells = np.sort(np.floor((problem.asked + 5) * 2), axis=0)
    assert (cells == np.arange(20)[:, None]).all()


@on_both_kinds
def test_an_evaluated_population_costs_no_calls(algorithm):
    earlier = minimize(Bowls(algorithm), algorithm(), ("n_eval", 200), seed=1)
    problem = Bowls(algorithm)
    result = minimize(problem, algorithm(sampling=earlier.pop), ("n_eval", 5), seed=2)
    assert len(problem.asked) == result.algorithm.evaluator.n_eval == 5
    assert not np.isin(problem.asked, earlier.pop.get("X")).all(axis=1).any()
    assert (result.opt.get("F").min(axis=0) <= earlier.opt.get("F").min(axis=0)).all()


class OnThePlane(Repair):
    def _do(self, problem, X, **kwargs):
        return np.clip(X - X.mean(axis=1, keepdims=True), -5, 5)


@on_the_defaults
def test_every_point_is_repaired(algorithm):
    problem = Bowls(algorithm)
    result = minimize(problem, algorithm(repair=RoundingRepair()), ("n_eval", 100), seed=1)
    assert problem.asked.dtype.kind == result.X.dtype.kind == "i"
    result = minimize(Bowls(algorithm), algorithm(repair=OnThePlane()), ("n_eval", 400), seed=1)
    np.testing.assert_allclose(result.opt[0].X, optimum(3) - optimum(3).mean(), atol=0.2)


def test_a_repair_that_leaves_the_bounds_is_named():
    class Away(Repair):
        def _do(self, problem, X, **kwargs):
            return X + 20

    problem = Bowls(Own)
    with pytest.raises(ValueError, match="A repair must keep to the problem's bounds"):
        minimize(problem, Own(repair=Away()), seed=1)
    assert not problem.batches


def test_repaired_points_outside_the_bounds_cost_no_calls():
    class Stretch(Repair):
        def _do(self, problem, X, **kwargs):
            return 1.5 * X

    problem = Bowls(Own)
    with pytest.warns(UserWarning, match="Some were not evaluated"):
        minimize(problem, Own(repair=Stretch()), ("n_eval", 40), seed=1)
    assert len(problem.asked) == 40
    assert abs(problem.asked).max() <= 5


def test_a_repair_that_goes_astray_in_mid_run_loses_nothing():
    class Later(Repair):
        def _do(self, problem, X, **kwargs):
            return X + 20 * bool(problem.batches)

    problem = Bowls(Own)
    with pytest.warns(UserWarning, match="The run ends"):
        result = minimize(problem, Own(repair=Later()), seed=1)
    assert len(problem.batches) == 1
    assert result.F.item() == two_bowls(problem.asked)[:, 0].min()


@on_the_defaults
def test_points_that_a_repair_makes_alike_are_seldom_paid_for_again(algorithm):
    problem = Bowls(algorithm, n_var=8)
    minimize(problem, algorithm(repair=RoundingRepair()), ("n_eval", 150), seed=1)
    assert len(problem.asked) == 150
    assert len(np.unique(problem.asked, axis=0)) > 135  # Repeats follow long idle spells.


@on_both_kinds
def test_a_repair_that_leaves_few_points_still_ends_at_the_budget(algorithm):
    problem = Bowls(algorithm, n_var=2, xl=0, xu=1)
    minimize(problem, algorithm(repair=RoundingRepair()), ("n_eval", 30), seed=1)
    assert len(problem.asked) == 30


@on_the_defaults
def test_a_finite_space_is_paid_for_once_under_a_repair(algorithm):
    class Ascending(Repair):
        def _do(self, problem, X, **kwargs):
            return np.sort(X, axis=1)

    problem = Bowls(algorithm, xl=0, xu=2, vtype=int)
    minimize(problem, algorithm(repair=Ascending()), ("n_eval", 40), seed=1)
    assert len(np.unique(problem.asked, axis=0)) == 10
    assert len(problem.asked) < 15


def test_the_default_stop_sees_convergence_under_a_repair():
    problem = Bowls(Own)
    result = minimize(problem, Own(repair=RoundingRepair()), seed=1)
    assert engine_of(result.algorithm._optimizer).searches == 1
    assert len(problem.asked) < 1000


@on_both_kinds
def test_a_repaired_run_can_be_extended(algorithm):
    def solve(calls):
        built = algorithm(repair=RoundingRepair())
        return minimize(Bowls(algorithm, n_var=6), built, ("n_eval", calls), seed=1)

    stopped = solve(47).algorithm
    stopped.termination = get_termination("n_eval", 70)
    np.testing.assert_array_equal(stopped.run().problem.asked, solve(70).problem.asked)


@on_both_kinds
@pytest.mark.parametrize("answers", [(-1, 1), (1, -1), (np.nan, -1), (-1, np.nan)])
def test_of_two_answers_to_one_point_the_feasible_one_is_the_result(algorithm, answers):
    problem = Bowls(algorithm, lambda x, F: {"G": np.array(answers)}, n_ieq_constr=1)
    running = algorithm().setup(problem, seed=1)
    running.tell(infills=running.evaluator.eval(problem, Population.new(X=np.ones((2, 3)))))
    assert running.result().G.item() == -1


def test_a_finite_space_that_the_start_covers_costs_no_calls():
    def problem():
        return Bowls(Own, xl=0, xu=1, vtype=int)

    whole = Evaluator().eval(problem(), Population.new(X=np.array([*np.ndindex(2, 2, 2)])))
    result = minimize(problem(), Own(sampling=whole), ("n_eval", 10))
    assert not result.problem.batches
    assert result.F.item() == whole.get("F").min()


# Mistakes


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"n_point": 5}, "Did you mean 'n_points'"),
        ({"save_histroy": True}, "Did you mean 'save_history'"),
        ({"pop_size": 5}, "set by n_ants"),
        ({"n_gen": 5}, "as the termination"),
        ({"random_state": 1}, "Use seed"),
        ({"bounds": BOX}, "xl and xu"),
        ({"repair": RoundingRepair}, r"write RoundingRepair\(\)"),
        ({"sampling": LHS}, "an instance, not a class"),
        ({"callback": [print]}, "one Callback or function"),
    ],
)
def test_a_wrong_keyword_is_refused_in_both_places(keywords, words):
    with pytest.raises(TypeError, match=words):
        MCACONNC(**keywords)
    with pytest.raises(TypeError, match=words):
        minimize(Bowls(MCACONNC), MCACONNC(), **keywords)


def test_a_users_parameter_may_have_a_name_of_the_adapters():
    class Mine(Shrinker):
        def __init__(self, bounds, *, checkpoint=10, sampling="sobol", repair=True, **common):
            super().__init__(bounds, **common)
            self.given = checkpoint, sampling, repair

    for keywords, given in [({}, (10, "sobol", True)), ({"checkpoint": 3}, (3, "sobol", True))]:
        result = minimize(Bowls(Own), as_algorithm(Mine)(**keywords), ("n_gen", 1))
        assert result.algorithm._optimizer.given == given


def test_a_parameter_given_to_minimize_is_used():
    result = minimize(Bowls(Own), Own(n_ants=3), ("n_gen", 1), n_ants=5)
    assert len(result.problem.asked) == 5


@pytest.mark.parametrize(
    ("algorithm", "problem", "words"),
    [
        (ARACO(), Bowls(MCACONNC), "import ParetoForager"),
        (MCACONNC(), Bowls(Own), "Use Forager"),
        (MCACONNC(), Problem(n_var=2, n_obj=3), "import ParetoForager"),
        (MCACONNC(n_points=1), Bowls(MCACONNC), "n_points"),
        (Own(), Problem(), "n_var"),
        (Own(integrality=[1, 0, 1]), Bowls(Own, vtype=int), "False for variable 1"),
        (Own(), Bowls(Own, xl=np.zeros(2)), r"xl has shape \(2,\), but n_var is 3"),
        (Own(sampling=np.full((2, 3), 9)), Bowls(Own), "sampling has 9.*outside its bounds"),
        (Own(sampling=np.ones((2, 4))), Bowls(Own), "sampling must have.*3 columns"),
        (Own(sampling=np.ones((2, 4))), Mixed(Own), "sampling must hold dicts"),
        (Own(domain={"bolt": (3, 4)}), Mixed(Own), "Did you mean 'bolts'"),
        (Own(), Mixed(Own, options=[]), "no options"),
    ],
)
def test_a_mismatch_is_named_before_any_call(algorithm, problem, words):
    with pytest.raises(ValueError, match=words):
        algorithm.setup(problem)


def test_a_class_in_the_wrong_place_names_the_right_import():
    with pytest.raises(AttributeError, match=r"from aco_adapters\.pymoo import MCACONNC"):
        minimize(Bowls(MCACONNC), aco_adapters.MCACONNC(BOX))
    with pytest.raises(TypeError, match="from aco_adapters import araco"):
        scipy.optimize.minimize(sphere, [0, 0], method=ARACO)
    with pytest.raises(AttributeError, match="from aco_adapters import araco"):
        scipy.optimize.minimize(sphere, [0, 0], method=ARACO())
    with pytest.raises(TypeError, match="from aco_adapters import ARACO"):
        ARACO(BOX)
    with pytest.raises(TypeError, match="from aco_adapters import ARACO"):
        ARACO(bounds=BOX)
    with pytest.raises(TypeError, match="ready for pymoo"):
        as_algorithm(ARACO)


def test_without_pymoo_the_import_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymoo", None)
    monkeypatch.delitem(sys.modules, "aco_adapters.pymoo")
    with pytest.raises(ImportError, match="pip install pymoo"):
        importlib.import_module("aco_adapters.pymoo")
