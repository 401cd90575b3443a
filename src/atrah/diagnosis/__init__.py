"""Why a week cannot be flown, and what would mend it."""
