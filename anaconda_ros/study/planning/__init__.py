"""The central planner: a search for the best aims, and a bound on them.

planner.py     shares out the time, and puts the plan together
regions.py     turns the geometry into a table: which action sees which region, and what that is worth
annealing.py   searches that table for good aims
bounds.py      proves from it how much no aims can exceed
"""
