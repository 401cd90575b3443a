"""What the further kinds of check have to do with there being no plan."""
