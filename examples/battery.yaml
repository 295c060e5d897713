# An electric car of our own making, in hours, kW and percent of charge. It is plugged in at 18:00,
# must have 80% by 07:00, and pays by the quarter of an hour. The house's fuse leaves it 4 kW until 22:00.
name: battery
plant: {time: continuous, dt: 0.25, A: 0, B: 1.5, states: [charge], inputs: [power]}
noise: {covariance: 0.001}
limits:
  input: {min: 0, max: 11}
  state: {min: 10, max: 95}
  violation: 1%
controller: {horizon: 52, Q: 0, R: 0, price: 0.09, setpoint: [null]}
simulation:
  initial: 25
  steps: 56
  runs: 500
  preview: true
  prices:
  - {step: 16, price: 0.06}
  - {step: 32, price: 0.03}
  - {step: 44, price: 0.07}
  limits:
  - {step: 0, input: {max: 4}}
  - {step: 16, input: {max: 11}}
  - {step: 51, state: {min: 80}}
