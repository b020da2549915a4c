# Another camera's action, as the sender heard it first-hand.

string camera_id       # whose action it is
uint32 age             # [rounds] since the sender heard it
Footprint footprint
