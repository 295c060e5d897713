# Two rooms of our own making on one fuse, in minutes, degrees Celsius and kW. The bathroom's heater has
# three settings. Each room may lie anywhere in its zone, and power has a price.
name: two-heaters
plant:
  time: continuous
  dt: 2
  A: [[-0.012, 0.002], [0.002, -0.02]]
  B: [[0.06, 0], [0, 0.2]]
  states: [lounge, bathroom]
  inputs: [radiator, fan]
  operatingPoint: {state: [8, 8]}
noise: {covariance: 0.0004}
limits:
  input:
    min: 0
    max: [3, 2]
    values: [null, [0, 1, 2]]
    shared: [{name: fuse, row: [1, 1], max: 3.8}]
  state: {min: [17, 17], max: [25, 25]}
  violation: 1%
controller: {Q: 1, R: 0, move: 0.01, price: 0.1, zone: {min: [20, 21], max: [22, 23]}}
simulation: {initial: [18, 18], steps: 150, runs: 500}
