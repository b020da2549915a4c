# A camera's action, published each round on <id>/action (reliable, transient local, depth 1).

int32 NO_ACTION=-1

string camera_id       # the sender; must match the topic
uint32 round           # the sender's own count of rounds, from 0
int32 action           # index in the sender's action set, or NO_ACTION
float64 pan            # [deg] right of the camera's heading
float64 tilt           # [deg] above the horizon
float64 zoom           # magnification, from 1; 0 if the aim is not known
Footprint footprint    # the ground that the camera really sees now

uint32 epoch                   # rises when the view changes for an outside reason: a fault, a hand, a hold
Footprint[<=1] bound_for       # what a camera that is on its way will soon see; its neighbours reckon with that

# Empty unless the policy's settings ask for them:
Footprint[<=1] rehearsed       # an action that the sender is trying out without moving
RelayedAction[<=16] relayed    # actions that the sender has heard
