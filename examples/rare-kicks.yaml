# Scalar plant on which the effective-rate bound fails: see docs/theory.md. Tube only.
name: rare-kicks
plant:
  A:
  - [0.95]
  B:
  - [1]
noise: {covariance: 1, distribution: impulse, rate: 0.0004}
limits:
  input:
    min: [-3.1]
    max: [3.1]
  state:
    min: [-200]
    max: [200]
  violation: 0.001
tube:
  gain:
  - [-0.95]
  shape:
  - [1]
  headroom: [3.1]
