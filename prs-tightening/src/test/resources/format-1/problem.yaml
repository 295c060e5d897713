# A cart on a spring, with most keys of the first release. The files beside it are what 88cb5ce made of it.
name: cart
plant:
  time: continuous
  dt: 0.1
  A: "[0 1; -1 -0.8]"
  B: [0, 1]
  offset: [0, 0.1]
  states: [position, speed]
  inputs: [force]
noise: {covariance: [0, 0.0004], distribution: student-t, dof: 5}
limits:
  input: {min: -2, max: 3}
  state: {min: [-1, null], max: [1, 1.5]}
  linear:
  - {name: stopping point, row: [1, 0.3], max: 1.1}
  violation: 10%
  risk: joint
tube: {method: markov, steps: 300}
controller:
  type: stochastic-mpc
  horizon: 15
  Q: [10, 1]
  R: 0.1
  move: 0.5
  setpoint: [0.95, null]
  solver: active-set
  maxIterations: 500
simulation:
  initial: [-0.5, 0]
  steps: 60
  runs: 200
  seed: 4
  setpoints:
  - {step: 30, setpoint: [0.2, 0]}
  noise: {distribution: laplace}
