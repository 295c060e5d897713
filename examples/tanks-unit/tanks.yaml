# The linear model of the tanks at 1 m, tried on the nonlinear unit with an outlet that is 10% wider.
name: tanks
plant:
  time: continuous
  dt: 10
  A: [[-0.01, 0], [0.01, -0.01]]
  B: [0.04, 0]
  C: [[0, 1]]
  states: [upper, lower]
  inputs: [pump]
  outputs: [lower]
  operatingPoint: {state: 1, input: 0.5}
noise: {at: inputs, covariance: 0.0001}
sensors: {covariance: 0.0001}
disturbances:
  unmeasured: {at: inputs, drift: 1.0e-05}
limits:
  input: {min: 0, max: 1}
  output: {max: 1.5}
  violation: 0.05
controller: {Q: 1, R: 0.5, move: 1, setpoint: 1.3}
simulation:
  runs: 300
  fmu:
    file: tanks.fmu
    parameters: {outlet: 0.022}
