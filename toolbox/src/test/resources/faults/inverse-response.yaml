plant:
  dt: 1
  inputs: [u]
  outputs: [y]
  transfer: [[{num: [-30, 2], den: [100, 25, 1]}]]
sensors: {covariance: 1.0e-05}
disturbances:
  unmeasured: {at: inputs, drift: 1.0e-07}
limits:
  input: {min: -1, max: 1}
  output: {min: -1, max: 1}
  violation: 0.05
controller: {horizon: 20, Q: 1, R: 0.1, setpoint: [0.9]}
simulation:
  steps: 1500
  runs: 20
  disturbances: [{step: 200, unmeasured: [0.2]}]
  setpoints: [{step: 300, setpoint: [0]}]
