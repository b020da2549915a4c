# A camera's action, published each round on <id>/action (reliable, transient local, depth 1).

int32 NO_ACTION=-1

string camera_id       # the sender; must match the topic
uint32 round           # the sender's own count of rounds, from 0
int32 action           # index in the sender's action set, or NO_ACTION
Footprint footprint    # the ground that the camera sees
