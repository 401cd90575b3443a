"""Configuration, and the two ways to run a strategy's steps: in this process, or as cached jobs."""
