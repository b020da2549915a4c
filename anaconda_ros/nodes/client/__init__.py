"""The ROS side of `status`, `hold` and `look`: a short-lived node that finds a running fleet."""
