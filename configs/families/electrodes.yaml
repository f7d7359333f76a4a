# Copper electrodes for a die-sinking EDM, all from one size of blank. Each model has the size of
# the cavity that it burns, and is cut smaller by the spark gap, which max_gouge_mm then shows.
# A new model in the folder is a new member.
# For roughing electrodes: --set parameters.spark_gap=0.25
kezuri: 1
members: electrodes/
parameters:
  spark_gap: 0.1
  cusp: 0.02

stock: {min: [-15, -10, -14], max: [15, 10, 0.5]}
machine: {use: vertical-mill, dialect: linuxcnc, max_velocity: 12000, max_acceleration: 800}
tools:
  flat8: {shape: flat, diameter: 8, flutes: 3, flute_length: 19, stickout: 25}
  bull6: {shape: bull, diameter: 6, corner_radius: 1, flutes: 2, flute_length: 15, stickout: 22}
operations:
  - {name: rough, use: roughing, tool: flat8, stepdown: 2, allowance: 0.15, z_min: -10,
     feed: 900, spindle: 6000}
  - {name: finish, use: contour-line, tool: bull6, cusp: $cusp, allowance: -$spark_gap, z_min: -10,
     feed: 800, spindle: 8000}
