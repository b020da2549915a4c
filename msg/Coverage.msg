# The world node's score, published on coverage.

uint32 round        # the round in lockstep; otherwise the world node's count of its own samples
float64 coverage    # [0 to 1] covered / coverable
float64 covered     # [m^2] the ground that some camera sees, times its weight
float64 coverable   # [m^2] the area without its obstacles, times its weight
uint32 cameras      # how many cameras were scored
