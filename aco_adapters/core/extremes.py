"""An array's greatest entry, for code that runs at every step.

On a few numbers, `max`, `any` and `all` spend most of their time in setting up a reduction.
`argmax` and `np.count_nonzero` set up none, so such code uses them instead.
"""

from aco_adapters.core.types import Floats


def greatest(values: Floats) -> float:
    """As `values.max()`: NaN if any is."""
    return values.item(values.argmax())
