# Whom a camera listens to, published on <id>/neighbors at the end of each round.

string camera_id       # the sender
uint64 session         # drawn at random when the sender starts
uint32 round           # the round that has just ended
float64[2] position    # [m] where the sender stands, in the site's frame
string[] listening     # the cameras that it subscribes to: at most its bandwidth
string[] heard         # those of them whose action arrived in time
uint32 moves           # how often its action has changed since it started
