"""The central planner: a search for the best aims, and a bound on them."""
