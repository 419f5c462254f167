"""The callable that `scipy.optimize.minimize` takes as `method`."""

import inspect
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

from aco_adapters.core import guards, parameters
from aco_adapters.core.optimizer import Optimizer, engine_of, traits_of
from aco_adapters.core.types import BoxLike
from aco_adapters.runs.progress import Progress
from aco_adapters.runs.workers import check_asynchronous, open_workers
from aco_adapters.runs.workers.generators import warn_of_a_copied_generator
from aco_adapters.scipy.callbacks import read_callback
from aco_adapters.scipy.checkpoint import checkpoint_for
from aco_adapters.scipy.constraints import Constraints
from aco_adapters.scipy.evaluator import Evaluator
from aco_adapters.scipy.fitting import is_a_distributions_fit, point_alone
from aco_adapters.scipy.objective import read_objective
from aco_adapters.scipy.options import read_options
from aco_adapters.scipy.polish import polish
from aco_adapters.scipy.result import best_point_note, final_result
from aco_adapters.scipy.search import Search, Stop
from aco_adapters.scipy.tally import Tally
from aco_adapters.scipy.warn import warn

if TYPE_CHECKING:  # The stubs know which fields the result of `minimize` has.
    from scipy.optimize._minimize import OptimizeResult

_DOCSTRING = """Minimise with {algorithm}: `scipy.optimize.minimize(fun, x0, method={name})`.

`minimize` passes on `args`, `bounds`, `constraints`, `callback` and `tol`. The rest goes in
its `options`, as do the parameters of `{algorithm}`{own}.

Other Parameters:
    domain: The box where the search starts. Unlike `bounds`, it may miss the optimum.
    integrality: True for each variable that takes whole numbers.
    categorical: True for each variable that is an integer code without an order.
    rng: A seed or a `numpy.random.Generator`. Also accepted as `seed`.
    maxfev: The most points to evaluate, polish included.
    maxiter: The most iterations.
    target: Stop once a feasible value is at or below this.
    restarts: How often to search again after convergence. `inf` spends all of `maxfev`.
    init: Points to evaluate first, after `x0`, one a row.
    vectorized: Whether `fun` takes an array (variables, points) and returns a value for each.
    workers: A number of processes, -1 for all cores, a map-like callable, a
        `concurrent.futures.Executor` or a Dask client. The result does not depend on it.
    asynchronous: Whether a worker that finishes gets its next point at once. The run then depends
        on the order in which calls finish, so a seed no longer fixes it.
    polish: Whether to finish with a local method; or that method, as a callable like `minimize`.
    disp: Whether to show a progress bar.
    checkpoint: A file that records each evaluation. The same call continues from it.

Returns:
    An `OptimizeResult` with `x`, `fun`, `success`, `status`, `message`, `nfev`, `nit` and
        `history`, with `maxcv` if there are constraints, and with `fun_error` if `noisy`.
"""


def as_method(algorithm: type[Optimizer]) -> "Method":
    """Make a method for `scipy.optimize.minimize` from an ask/tell class.

    Args:
        algorithm: A subclass of `Optimizer` with one objective. Its constructor's own keywords
            become options.

    Returns:
        A callable to pass as `method`.
    """
    if isinstance(algorithm, Method):
        raise TypeError(f"{algorithm.__name__} is a method already: pass it to minimize as it is.")
    if not (isinstance(algorithm, type) and issubclass(algorithm, Optimizer)):
        raise TypeError(
            "as_method takes a subclass of aco_adapters.Optimizer, such as aco_adapters.ARACO "
            f"(the class itself, and not the one for pymoo), not {algorithm!r:.80}."
        )
    if traits_of(algorithm).n_objectives > 1:
        raise TypeError(guards.use_in_scipy(algorithm, traits_of(algorithm)))
    return Method(algorithm)


@dataclass(unsafe_hash=True, repr=False)
class Method:
    """A method for `scipy.optimize.minimize`. An object, since a closure would not pickle."""

    _algorithm: type[Optimizer]

    def __post_init__(self) -> None:
        self.__name__ = self.__qualname__ = guards.scipy_name(self._algorithm)
        own = ", ".join(f"`{name}`" for name in parameters.own_parameters(self._algorithm))
        self.__doc__ = _DOCSTRING.format(
            algorithm=self._algorithm.__name__, name=self.__name__, own=own and f" ({own})"
        )

    def __call__(
        self,
        fun: Callable[..., Any] | None = None,
        x0: Any = None,
        args: Any = (),
        *,
        jac: object = None,
        hess: object = None,
        hessp: object = None,
        bounds: BoxLike = None,
        constraints: Any = (),
        callback: Callable[..., Any] | None = None,
        **options: Any,
    ) -> "OptimizeResult":
        if not callable(fun) or (x0 is None and bounds is None):
            raise TypeError(f"A callable fun is needed, and x0 or bounds. {self._misuse()}")
        objective = read_objective(fun, args, jac=jac, hess=hess, hessp=hessp)
        report = read_callback(callback)
        settings = read_options(self._algorithm, x0, bounds, options, has_callback=bool(report))
        optimizer = settings.new_optimizer()
        noisy = engine_of(optimizer).noisy
        if settings.polish and noisy:
            raise ValueError(
                "polish conflicts with noisy=True: a local method would follow the noise. Leave "
                "out polish."
            )
        limits = Constraints(constraints, engine_of(optimizer).variables.count)
        with ExitStack() as stack:
            workers = open_workers(settings.workers, objective, stack)
            if workers and settings.asynchronous:
                check_asynchronous(workers)
            if workers and noisy:
                warn_of_a_copied_generator(settings.workers, objective, warn)
            checkpoint = checkpoint_for(settings, optimizer, objective, limits, stack)
            if checkpoint and settings.arguments.get("rng") is None:
                optimizer = settings.new_optimizer(rng=checkpoint.seed)
            progress = None
            if settings.disp:
                total = settings.maxfev if settings.maxfev_given else None
                name = self._algorithm.__name__
                progress = stack.enter_context(Progress(name, total, noisy=noisy))
            evaluator = Evaluator(objective, limits, workers, settings)
            tally = Tally(optimizer, evaluator, settings.maxfev, checkpoint, progress)
            search = Search(tally, settings, report)
            try:
                stop = search.run()
                if settings.polish and stop in (Stop.CONVERGED, Stop.MAXITER):
                    polish(tally, settings, limits)
            except BaseException as error:
                if note := best_point_note(tally, settings):
                    with suppress(AttributeError):  # A frozen dataclass takes no note.
                        error.add_note(note)
                raise
            result: OptimizeResult = final_result(search, stop)
            if progress:
                progress.conclusion = result.message
        frame = inspect.currentframe()
        if is_a_distributions_fit(frame and frame.f_back):
            return cast("OptimizeResult", point_alone(result))
        return result

    def __repr__(self) -> str:
        return f"<method {self.__name__} for scipy.optimize.minimize>"

    def __reduce__(self) -> tuple[Any, ...]:
        return as_method, (self._algorithm,)

    def _misuse(self) -> str:
        name = self._algorithm.__name__
        return (
            f"{self.__name__} is a method for scipy.optimize.minimize: write "
            f"minimize(fun, x0, method={self.__name__}). For ask and tell, use the class {name}. "
            f"{guards.use_in_pymoo(self._algorithm)}"
        )

    if not TYPE_CHECKING:  # Other hosts give themselves away by what they look for.

        def __getattr__(self, name):
            if name in ("ask", "tell", "problem", "setup"):
                raise AttributeError(self._misuse())
            if name == "lower":
                raise AttributeError(
                    f"This caller takes methods by name only, so it cannot use {self.__name__}. "
                    "Call scipy.optimize.minimize yourself; or in lmfit, Minimizer.scalar_minimize."
                )
            raise guards.missing_attribute(self._algorithm, traits_of(self._algorithm), name)
