"""Conversions to and from our ROS messages. A message from another camera is input, and is checked."""
