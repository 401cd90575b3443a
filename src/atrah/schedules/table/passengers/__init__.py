"""Itineraries and recapture rates that are given by flight number, matched to a schedule."""
