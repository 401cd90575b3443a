"""The router of a week that repeats."""
