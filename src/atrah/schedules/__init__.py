"""Published schedules and on-time records: read into an instance, and written from a plan."""
