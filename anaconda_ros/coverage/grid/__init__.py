"""Fast gains: each action has a grid of sample points of its own, and a footprint that was heard is a bit mask on it.

    the points of action a      o o o o o o o o      their weights add up to the exact f(a)
    the mask of footprint b     0 0 0 1 1 1 0 0
    the mask of footprint c     0 0 0 0 1 1 1 0
    b | c                       0 0 0 1 1 1 1 0      I(a; b, c) is the weight of these, and f(a | b, c) of the rest

Only overlaps are sampled, and a grid suits a footprint of any size. Geometry is worked out once for each footprint
that a camera hears; after that, a round is an OR and a count of bits.
"""
