"""Fleet statistics, and the orders and groups that follow from them."""
