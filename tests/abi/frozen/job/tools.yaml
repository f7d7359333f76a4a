flat6: {shape: flat, diameter: 6, flutes: 3, flute_length: 15, stickout: 25, number: 7}
ball4:
  shape: ball
  diameter: 4
  flute_length: 12
  stickout: 20
  holder: [[10, 12, 19], [40, 19, 19]]
