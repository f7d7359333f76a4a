kezuri: 1
part: {model: die.stl}
stock: {min: [0, 0, -12], max: [60, 40, 1]}
machine: {use: vertical-mill, max_velocity: 12000, max_acceleration: 800}
tools:
  flat6: {shape: flat, diameter: 6, flute_length: 15, stickout: 25}
  ball6: {shape: ball, diameter: 6, flute_length: 12, stickout: 25}
operations:
  - {use: roughing, tool: flat6, stepdown: 2, allowance: 0.3, feed: 1500, spindle: 9000}
  - {use: my-plugin, tool: ball6, stepover: 0.6, feed: 2000, spindle: 12000}
