"""The dive: a heuristic that rounds the flow model's LP, and has the result routed."""
