"""The stages: functions from typed values to typed values, which the workflow and `solve` share."""
