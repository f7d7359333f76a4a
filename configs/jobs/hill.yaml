# A hill from its contour lines: roughed with the side of an end mill in five axes, then finished.
kezuri: 1
part:
  contours: models/hill.csv
stock: {margin: 1}
machine:
  use: table-ac
  dialect: linuxcnc
  c_axis: [0, 0]
  a_axis: [0, -60]
  travel: {a: [-30, 110]}
  max_velocity: {x: 12000, y: 12000, z: 12000, a: 7200, c: 14400}
  max_acceleration: 800
  table: {diameter: 160, top: -40}
tools:
  flat8: {shape: flat, diameter: 8, flutes: 3, flute_length: 20, stickout: 40}
  ball6: {shape: ball, diameter: 6, flutes: 2, flute_length: 16, stickout: 30}
operations:
  - name: rough
    use: flank-from-contours
    tool: flat8
    stepover: 2.5
    allowance: 0.3
    tolerance: 0.05
    feed: 1200
    spindle: 9000
  - name: finish
    use: contour-line
    tool: ball6
    cusp: 0.02
    feed: 2000
    spindle: 12000
