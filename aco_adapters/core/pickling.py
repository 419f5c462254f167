"""The stored form of an optimizer: a plain part that every later release reads, and internals.

Format 1 is a dict: `format`; `arguments`, the constructor's; `nfev` and `nit`; `leaders`, the best
point or the front as lists `x`, `fun` and `constraints`, or None; `internals`, a pickle of the
attributes; and `layout`, the versions of the core's attributes and of the algorithm's.
"""

import pickle
import warnings
from typing import Any

from aco_adapters.core import moved
from aco_adapters.core.engine import Engine
from aco_adapters.core.walls import Walls

FORMAT = 1
# Raise this when the core's attributes change; an algorithm raises its own `_layout`, and
# says in `_upgrade` how to get there.
CORE_LAYOUT = 2
OTHER_INTERNALS = "by a release with other internals"

# In core layout 1 the engine's attributes were the optimizer's own, all with an underscore.
_ENGINE_IN_LAYOUT_1 = (
    *("variables", "ledger", "record", "nfev", "nit", "searches"),
    *("_first_points", "_n_constraints", "_converged", "_converged_on"),
)


class Unreadable(Exception):
    """The internals cannot be used here. The text completes "It was pickled ..."."""


def refuse_newer(what: str, found: int, newest: int) -> None:
    if found > newest:
        raise ValueError(
            f"{what} has format {found}, and this release reads up to format {newest}: "
            "upgrade aco-adapters."
        )


def store(attributes: dict[str, Any], layout: int) -> dict[str, Any]:
    """The stored form of an optimizer with these attributes."""
    engine: Engine = attributes["_engine"]
    leaders = engine.leaders
    return {
        "format": FORMAT,
        "arguments": attributes["_arguments"],
        "nfev": engine.nfev,
        "nit": engine.nit,
        "leaders": leaders
        and {
            "x": engine.variables.expand(leaders.x).tolist(),
            "fun": leaders.fun.tolist(),
            "constraints": leaders.constraints.tolist(),
        },
        "layout": [CORE_LAYOUT, layout],
        # Bytes, so that the plain part loads even if the classes in here are gone.
        # Protocol 4, since NumPy 2 warns at the arrays that NumPy 1 stores in protocol 5.
        "internals": pickle.dumps(attributes, protocol=4),
    }


def load(cls: type, state: dict[str, Any], layout: int) -> dict[str, Any]:
    """The stored optimizer's attributes, with the core's in their present layout."""
    refuse_newer("This pickled optimizer", state["format"], FORMAT)
    core_layout, own_layout = state["layout"] or (0, 0)
    if not 1 <= core_layout <= CORE_LAYOUT or own_layout > layout:
        raise Unreadable(OTHER_INTERNALS)
    try:
        attributes = moved.renamed(cls, moved.loads(state["internals"]))
    except Exception as error:  # NumPy's own pickles, for one, do not load in every NumPy.
        raise Unreadable(f"with internals that do not load here ({error!r})") from None
    return _gather_engine(attributes) if core_layout == 1 else attributes


def salvage(engine: Engine, state: dict[str, Any], cause: Unreadable) -> None:
    """The last resort: give a new optimizer's engine what the plain part holds."""
    if (seed := state["arguments"].get("rng")) is not None:
        engine.reseed([seed, state["nfev"]])
    if leaders := state["leaders"]:
        engine.tell(leaders["x"], leaders["fun"], leaders["constraints"])
    engine.nfev, engine.nit = state["nfev"], state["nit"]
    warnings.warn(
        f"This {engine.hooks.name} was pickled {cause}. It was rebuilt from "
        "its arguments, counters and best points, and goes on from there by a different path.",
        stacklevel=3,
    )


def _gather_engine(attributes: dict[str, Any]) -> dict[str, Any]:
    space = attributes["space"]
    walls = Walls(space, vars(space).pop("_bounds"), vars(space).pop("_confined"))
    walls.size = vars(space).pop("_size")
    engine = object.__new__(Engine)
    vars(engine).update(
        {name: attributes.pop("_" + name.lstrip("_")) for name in _ENGINE_IN_LAYOUT_1},
        space=space,
        walls=walls,
    )
    return attributes | {"_engine": engine}
