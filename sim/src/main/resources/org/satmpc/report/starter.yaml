# A satmpc problem: a damped cart on a spring. Put your own plant in its place, then
#   satmpc run THIS-FILE --out results
# A matrix is a list of rows, MATLAB text such as "[0 1; -1 -0.8]", or a file: A.csv, model.mat#A.
# A square matrix may also be a list (its diagonal) or a number (that multiple of I).

plant:
  time: continuous            # or discrete, for x+ = A x + B u + offset + w
  dt: 0.1                     # the sample time
  A:
  - [0, 1]
  - [-1, -0.8]
  B: [0, 1]                   # a flat list is one column
  states: [position, speed]
  inputs: [force]

noise:
  covariance: [0, 0.0004]     # of w in one step; variances, not standard deviations
  distribution: gaussian      # or student-t (with dof), laplace, uniform, impulse (with rate)
  # samples: residuals.csv    # or recorded residuals, one in each row

limits:
  input: {min: [-3], max: [3]}                # hard: never broken
  state: {min: [-1, -1.5], max: [1, 1.5]}     # null where there is none
  # linear:
  # - {name: stopping point, row: [1, 0.3], max: 1.1}
  violation: 5%               # the chance, at each step, that the state may break its limits

tube:
  method: markov              # any noise law. gaussian and sampled assume more, and need less margin.
  # headroom: [0.9]           # input range kept for the feedback; chosen by default
  # steps: 1000               # how long the promise lasts; needed for integrators and unstable plants

controller:
  horizon: 20
  Q: [10, 1]
  R: 0.1
  setpoint: [0.7, null]       # null where free

simulation:
  initial: [-0.5, 0]
  steps: 100
  runs: 1000
