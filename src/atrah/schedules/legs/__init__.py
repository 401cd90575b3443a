"""Dated legs, which every reader of a schedule gives, and their way onto one clock."""
