"""The bridge from Frigate's MQTT events to detections on the ground.

    connection -> bridge  -> events        parses and checks Frigate's messages
      (MQTT)        |        frame_clock   converts Frigate's time stamps to our clock
                    v
    node  ------> tracker -> aims          remembers where the camera pointed at each time
    (ROS)                    ground        projects a box in the picture onto the site
                             sighting      extrapolates an object's position to the present

Only `connection` uses MQTT, and only `node` uses ROS. The other modules read no clock: they are given the time.
"""
