"""The router of a dated period."""
