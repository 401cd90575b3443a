"""The tables and pages that compare an experiment's runs."""
