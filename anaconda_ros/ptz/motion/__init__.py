"""Getting a device to a goal, in whichever way works, and judging whether it got there.

    steering      tries the ways in turn, and remembers which work
      direct        absolute moves and presets: one command, and then we watch
      closed_loop   relative and continuous moves: nudge, read the position, and nudge again
        nudges        how much to ask for, learnt from how far it went
    trust         confirmed, assumed or contradicted
    habits        what moves it between our moves: a park action, or a guard tour

`Motor` and the `ptz` commands both move devices through `Steering`.
"""
