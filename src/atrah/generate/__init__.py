"""Made-up weeks and dated periods.

A seed must always give the same instance, so the order of the random draws may not change.
"""
