"""The work behind the workflow's scripts, and the processes that do it."""
