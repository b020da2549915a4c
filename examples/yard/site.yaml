# A made-up yard. docs/tutorials/your-own-site.md makes this file from cameras.csv and buildings.geojson.
version: 1
origin: {latitude: 47.0, longitude: 8.0}
area: [[-60.845, -41.133], [-60.844, 41.134], [60.844, 41.134], [60.845, -41.133]]
defaults:
  range: 60.0
  neighbors: 3
  fov: {model: ptz, lens_angle: 60.0, distance: 30.0, pan_limits: [-180.0, 180.0], pan_steps: 12, tilt_limits: [-45.0, -20.0], tilt_steps: 2}
cameras:
  - {id: Warehouse_SW, label: Warehouse SW, position: [-50.197, 4.803], fov: {height: 7.0}}
  - {id: Warehouse_door, label: Warehouse door, position: [-27.0, 4.803], fov: {height: 7.0}}
  - {id: Warehouse_SE, label: Warehouse SE, position: [-4.799, 4.803], fov: {height: 7.0}}
  - {id: Warehouse_NE, label: Warehouse NE, position: [-4.799, 30.205], fov: {height: 7.0}}
  - {id: Workshop_W, label: Workshop W, position: [14.8, 15.998], fov: {height: 6.0}}
  - {id: Workshop_S, label: Workshop S, position: [31.997, 9.805], fov: {height: 6.0}}
  - {id: Office_NE, label: Office NE, position: [-17.797, -15.797], fov: {height: 5.0}}
  - {id: Office_SW, label: Office SW, position: [-40.203, -30.205], fov: {height: 5.0}}
  - {id: Gatehouse, position: [31.799, -26.803], fov: {height: 4.0}}
  - {id: Mast_1, label: Mast 1, position: [6.001, -17.999], fov: {height: 9.0}}
  - {id: Mast_2, label: Mast 2, position: [6.001, -17.999], fov: {height: 9.0}}
  - {id: East_fence, label: East fence, position: [56.0, -8.004], fov: {height: 5.0}}
obstacles:
  - [[-49.999, 30.005], [-4.997, 30.005], [-4.997, 5.003], [-49.999, 5.003]]
  - [[14.998, 22.001], [35.001, 22.001], [35.001, 31.995], [47.999, 31.995], [47.999, 9.994], [14.998, 10.005]]
  - [[-39.998, -15.997], [-18.003, -15.997], [-18.003, -30.005], [-39.998, -30.005]]
  - [[31.997, -27.003], [39.998, -27.003], [39.998, -33.996], [31.997, -33.996]]
zones:
  - {name: Loading bay, weight: 5, polygon: [[-40, -7], [-14, -7], [-14, 5], [-40, 5]]}
  - {name: Neighbour's garden, weight: 0, polygon: [[-60, 33], [-20, 33], [-20, 41], [-60, 41]]}
targets:
  - {name: Gate, weight: 200, position: [48, -34]}
  - {name: Fuel tank, weight: 200, position: [6, 26]}
