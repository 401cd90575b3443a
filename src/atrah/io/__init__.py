"""The only place that knows how files look."""
