"""On-time records, as tables of delays."""
