"""The solvers. They see a network and give back a routing and a bound."""
