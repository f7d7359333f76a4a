stock: {margin: 1}
material: {name: brass, cutting_speed: 150, chip_load: 0.05, specific_cutting_force: 780}
machine: mill.yaml
tools: tools.yaml
