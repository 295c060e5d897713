plant:
  dt: 5
  transfer: [[{gain: 0.12, tau: [180, 15], delay: 12}]]
  operatingPoint: {input: 0, output: 16}
  inputs: [valve]
  outputs: [room]
sensors: {covariance: 0.0025}
disturbances: {unmeasured: {at: inputs, drift: 0.1}}
limits:
  input: {min: 0, max: 100}
  output: {max: 22}
  violation: 5%
controller: {horizon: 24, setpoint: 21, R: 0, move: 0.001}
simulation:
  steps: 400
  setpoints: [{step: 150, setpoint: [13.5]}]
