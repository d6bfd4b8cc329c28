"""The former place of a name in `products`."""

from closedform.solver.terms.products import with_factorials as with_factorials
