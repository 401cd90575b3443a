"""Schedules in IATA SSIM, chapter 7."""
