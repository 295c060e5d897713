# The linear model of the pendulum in Pendulum.java: angle from upright (rad), rate (rad/s), torque.
# The covariance is that of the gusts, doubled to cover the gap between sin(angle) and angle.
name: pendulum
plant:
  time: continuous
  dt: 0.02
  A: "[0 1; 9.81 -0.1]"
  B: [0, 1]
  states: [angle, rate]
  inputs: [torque]
noise: {covariance: [1e-8, 2e-4]}
limits:
  input: {min: -6, max: 6}
  state: {min: [-0.25, -1], max: [0.25, 1]}
  violation: 5%
tube: {method: gaussian, steps: 2000}
