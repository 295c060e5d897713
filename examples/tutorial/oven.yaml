# A drying oven of our own making, in seconds, percent and degrees Celsius.
# satmpc identify wrote this from log.csv. Its limits, its set-point and its simulation are edited.
name: oven
plant:
  dt: 10
  inputs: [power]
  outputs: [temperature]
  transfer: [[{gain: 1.469, tau: [223.3, 35.31], delay: 22.5}]]
  operatingPoint: {input: 45.2167, output: 125.202}
  uncertainty: {gain: 5%, timeConstant: 4%}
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
simulation: {steps: 120, runs: 2000, models: nominal}
