# A camera's action, with a message of its policy's own design. A camera whose policy sets `extras_type = bytes`
# publishes it each round on <id>/action_with_data (reliable, transient local, depth 1), and others with such a policy
# hear it in place of <id>/action. With links by request, it is sent to the asker's <id>/data_inbox.

std_msgs/Header header   # when it was sent, and the site's frame
CameraAction action      # the same as on <id>/action
uint8[<=1024] data       # empty if the policy has nothing to say in this round
