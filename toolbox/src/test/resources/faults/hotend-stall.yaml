plant:
  time: continuous
  dt: 0.2
  A: [[-0.005, 0], [0.25, -0.25]]
  B: [0.0666667, 0]
  offset: [0.11, 0]
  C: [[0, 1]]
  states: [block, sensor]
  inputs: [watts]
  outputs: [T]
sensors: {covariance: 0.01}
disturbances: {unmeasured: {at: inputs, drift: 0.001}}
limits:
  input: {min: 0, max: 40}
  output: {max: 260}
  violation: 1%
controller: {setpoint: 220, R: 0.01}
simulation:
  initial: [22, 22]
  steps: 800
