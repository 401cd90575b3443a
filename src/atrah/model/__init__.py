"""Instances, plans and the rules of a valid plan. Knows no solver and no file."""
