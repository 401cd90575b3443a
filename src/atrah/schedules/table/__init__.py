"""Schedules that are one table."""
