# Plates that each hold one size of ball bearing. The blanks are already squared to size; this
# opens the seat and the shaft's hole, and finishes both with true arcs.
kezuri: 1
members: bearing-plates/sizes.csv
parameters:
  bore:                 # the bearing's outside diameter
  width:                # its width, which is the depth of the seat
  hole:                 # clears the shaft and the inner ring
  finish_feed: 600

part: {model: bearing-plates/$name.stl}
stock: {min: [-25, -25, -12], max: [25, 25, 0]}
material: a5052
machine: {use: vertical-mill, dialect: linuxcnc, max_velocity: 12000, max_acceleration: 800}
tools:
  flat8: {shape: flat, diameter: 8, flutes: 3, flute_length: 19, stickout: 28}
operations:
  - name: rough
    use: roughing
    tool: flat8
    stepdown: 3
    allowance: 0.2
    boundary: [[-18, -18], [18, 18]]
    feed: 1200
    spindle: 8000
  - &finish
    name: seat
    use: profile
    tool: flat8
    shape: circle
    side: inside
    diameter: $bore
    z_min: -$width
    feed: $finish_feed
    spindle: 8000
  - {<<: *finish, name: shaft hole, diameter: $hole, z_min: -12}
