"""Dated legs, which every reader of a schedule gives, and the flights table made of them."""
