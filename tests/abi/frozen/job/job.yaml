# These files are of format 1, as a user stored them. Never edit them.
kezuri: 1
extends: shop.yaml
parameters: {finish: 0.1}
part: {model: wedge.obj, units: mm, rotate: [0, 0, 90], translate: [0, 0, -4]}
fixtures: [{name: jaw, min: [-14, -20, -12], max: [2, -12, -3]}]
operations:
  - &rough {use: roughing, tool: flat6, stepdown: 0.1 in, allowance: 0.3, coolant: flood}
  - {<<: *rough, tool: ball4, allowance: 0.2}
  - {use: contour-line, tool: ball4, cusp: $finish, feed: 900, spindle: 9000}
  - {use: profile, tool: flat6, z_min: -4, engagement: {axial: 3, radial: 0.1}}
