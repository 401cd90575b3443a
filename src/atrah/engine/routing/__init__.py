"""Routers: from a choice of options to routes, and from infeasible routes to a partial plan."""
