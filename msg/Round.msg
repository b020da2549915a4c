# Starts a round of a lockstep simulation. The world node publishes it on round.

uint32 round    # from 0
