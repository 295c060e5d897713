plant:
  time: continuous
  dt: 0.02
  A: [[0, 1], [0, -2]]
  B: [[0], [4]]
  states: [position, speed]
  C: [[1, 0], [0, 1]]
noise: {at: inputs, covariance: 0.01}
limits:
  input: {min: -2, max: 2}
  output: {min: [null, -1], max: [null, 1]}
  violation: 0.05
tube: {steps: 10000}
controller: {horizon: 20, Q: [100, 1], R: 0.1}
