"""Forager, our own ant colony. `optimizer` is the class, and `colony` joins its parts.

The colony's own parts stand here: `pheromone` shares the calls, `batches` sorts the results,
`progress` judges them, `evidence` says when to stop, and `search_box` and `scaling` say where to
look. Each folder is one kind of move.
"""

from aco_adapters.algorithms.forager.optimizer import Forager

__all__ = ["Forager"]
