# A drying oven of our own making, in seconds, percent and degrees Celsius. The covariances are fitted.
name: oven
plant:
  dt: 10
  inputs: [power]
  outputs: [temperature]
  transfer: [[{gain: 1.5, tau: [240, 30], delay: 25}]]
  operatingPoint: {input: 40, output: 120}
sensors: {covariance: 0.033}
disturbances:
  unmeasured: {at: inputs, drift: 0.00836}
limits:
  input: {min: 0, max: 100, rate: 10}
  output: {max: 150}
  violation: 1%
tube: {method: gaussian, steps: 10000}
controller: {horizon: 30, Q: 1, R: 0.001, move: 0.05, setpoint: 150}
simulation: {steps: 200, runs: 5000}
