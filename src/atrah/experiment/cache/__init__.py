"""The folder of results: what is stored there, under which key, and whether it is intact."""
