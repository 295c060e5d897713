# An oven whose model comes from a single step test. It is to run as near to 150 °C as is safe.
name: oven-uncertain
plant:
  dt: 10
  inputs: [power]
  outputs: [temperature]
  transfer: [[{gain: 1.5, tau: [240, 30], delay: 25}]]
  operatingPoint: {input: 40, output: 120}
  uncertainty: {gain: 20%, timeConstant: 20%, delay: 10}
sensors: {covariance: 0.033}
disturbances:
  unmeasured: {at: inputs, drift: 0.00836}
limits:
  input: {min: 0, max: 100, rate: 10}
  output: {max: 150}
  violation: 0.01
tube: {method: gaussian}
controller: {horizon: 30, Q: 1, R: 0.001, move: 0.05, setpoint: 150}
simulation: {steps: 200}
