"""Why an instance cannot be flown, and what would mend it."""
