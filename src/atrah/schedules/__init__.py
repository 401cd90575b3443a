"""From a schedule as it is published to an instance's tables."""
