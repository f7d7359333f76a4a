# Finishes the die's cavity from above, and then two of its walls with the table tilted.
kezuri: 1
part: {model: die.stl}
machine:
  use: my-plugin
  dialect: linuxcnc
  b_axis: [30, -60]  # Measure these two on the machine.
  c_axis: [30, 20]
  travel: {b: [-30, 110]}
  max_velocity: {x: 12000, y: 12000, z: 12000, b: 3600, c: 7200}
  max_acceleration: {x: 800, y: 800, z: 800, b: 500, c: 500}
tools:
  ball6: {shape: ball, diameter: 6, flute_length: 15, stickout: 40}
operations:
  - &pass
    name: cavity
    use: zigzag
    tool: ball6
    stepover: 1
    boundary: [[5, 4], [55, 36]]
    feed: 2000
    spindle: 12000
  # Boundaries are in the tool's frame.
  - {<<: *pass, name: left wall, tool_axis: {b: 20, c: 0}, boundary: [[5, 8], [15, 32]]}
  - {<<: *pass, name: front wall, tool_axis: {b: 20, c: 90}, boundary: [[12, 5], [48, 13]]}
