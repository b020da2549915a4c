"""The baselines in which each camera decides once. They run in the simulator only."""
