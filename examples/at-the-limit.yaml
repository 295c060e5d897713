# The plant of two-state.yaml, asked to sit right on its limit. Run it with --compare.
name: at-the-limit
plant:
  A: "[0.89 0.1; 0.1 0.89]"
  B: [0, 1]
noise: {covariance: 1}
limits:
  input: {min: -10, max: 10}
  state: {max: [30, null]}
  violation: 20%
tube: {headroom: 7}
controller: {setpoint: [30, null]}
simulation: {initial: [20, 22], steps: 100}
