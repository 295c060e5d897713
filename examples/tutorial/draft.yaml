# A drying oven of our own making, in seconds, percent and degrees Celsius. The covariances are guesses.
name: oven
plant:
  dt: 10
  inputs: [power]
  outputs: [temperature]
  transfer: [[{gain: 1.5, tau: [240, 30], delay: 25}]]
  operatingPoint: {input: 40, output: 120}
sensors: {covariance: 1}
disturbances:
  unmeasured: {at: inputs, drift: 1}
limits:
  input: {min: 0, max: 100, rate: 10}
  output: {max: 150}
  violation: 1%
