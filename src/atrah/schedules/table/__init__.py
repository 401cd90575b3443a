"""Schedules that are one table, of dated flights or of weekly patterns."""
