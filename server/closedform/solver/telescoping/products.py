"""The former place of a name in `terms.products`."""

from closedform.solver.terms.products import without_product as without_product
