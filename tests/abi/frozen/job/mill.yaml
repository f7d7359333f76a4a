use: vertical-mill
dialect: {extends: fanuc, decimals: 4}
travel: {x: [-200, 200], y: [-150, 150], z: [-100, 100]}
max_velocity: {x: 12000, y: 12000, z: 8000}
max_acceleration: 800
max_spindle: 12000
spindle_power: 3.7
servo: {position_time_constant: 0.02}
runout: {at_rest: 0.004}
