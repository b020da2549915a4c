version: 1
events:
  - {round: 5, leave: c1, noticed_after: 4}
  - {round: 12, join: c1}
  - {round: 12, join: extra, position: [40, 30], like: c3}
  - {round: 20, move: c4, position: [12, 8]}
