# The oven of wrong.yaml, under a controller that allows for such errors.
name: robust
plant:
  dt: 10
  inputs: [power]
  outputs: [temperature]
  transfer: [[{gain: 1.469, tau: [223.3, 35.31], delay: 22.5}]]
  operatingPoint: {input: 45.2167, output: 125.202}
  uncertainty: {gain: 20%, timeConstant: 20%, delay: 10}
noise: {at: inputs, covariance: 0.664}
sensors: {covariance: 0.0383}
disturbances:
  unmeasured: {at: inputs, drift: 0.0161}
limits:
  input: {min: 0, max: 100, rate: 10}
  output: {max: 150}
  violation: 1%
tube: {method: gaussian, adapt: true}
controller: {horizon: 36, Q: 0.00071, R: 0.00014, move: 0.0027, setpoint: 150}
simulation:
  steps: 120
  runs: 2000
  plant: {transfer: [[{gain: 1.75, tau: [185, 30], delay: 30}]]}
