"""The formats of maps. Each reader gives layers of features with GeoJSON's geometries, and `layers` picks from them."""
