"""Instances, plans and the rules of a valid plan. This package knows no solver and no file."""
