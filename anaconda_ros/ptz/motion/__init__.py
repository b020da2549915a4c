"""Moving a device to a goal in whichever mode works, and judging whether it arrived.

    steering           tries the modes in turn, and remembers which work
      direct             absolute moves and presets: send one command, then monitor the position
      closed_loop        relative and continuous moves: move a little, read the position, and correct
        corrections        the size of each step or pulse, learnt from the earlier ones
    position_estimate  where the device points
    budget             how often a motor may move
    rest               where it may come to rest, which is off the private zones
    rest_monitor       whether it rests, settles, or is moved by someone else
    manual_control     leaves the camera to an operator, a park action or a guard tour

`Motor` and the `ptz` commands both move devices through `Steering`.
"""
