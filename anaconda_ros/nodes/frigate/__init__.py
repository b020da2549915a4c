"""The bridge from Frigate's MQTT events to detections on the ground.

    connection -> bridge -> events        what Frigate said, checked
      (MQTT)        |       frame_clock   when, on our clock
                    v
    node  ------> watch  -> aims          where the camera pointed then
    (ROS)                   ground        where on the site that is
                            sighting      where its object has got to since

Only `connection` knows MQTT, and only `node` knows ROS. The others are told the time.
"""
