"""Branch-and-price, the thesis's exact method: column generation over routes in a search tree."""
