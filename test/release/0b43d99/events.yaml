version: 1
events:
  - {round: 14, leave: east, noticed_after: 3}
  - {round: 30, join: east}
  - {round: 41, move: middle, position: [26, 12]}
