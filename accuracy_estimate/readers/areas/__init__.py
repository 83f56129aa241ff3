"""Areas of classes or strata.

`read` calls the other modules in this order:

1. `layout` puts one class in each row. It uses `typed` and `wide`.
2. `combined` joins several columns into one column of strata.
3. `detect` chooses the columns, the unit and the totals. It uses `columns`, `unit` and `totals`.
4. `groups` handles classes that have a row for each year or region.
5. `parse` reads the numbers, as those choices say.
6. `stack` joins the areas of several files.
"""

from accuracy_estimate.readers.areas.parse import repeated_labels
from accuracy_estimate.readers.areas.read import areas_from, read_areas

__all__ = ["areas_from", "read_areas", "repeated_labels"]
