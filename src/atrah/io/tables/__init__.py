"""From named columns to instances and plans, and back."""
