"""What only a week that repeats needs."""
