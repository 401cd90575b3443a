"""The searches around the engines: neighbourhoods, exact solves of parts, and a tighter bound."""
