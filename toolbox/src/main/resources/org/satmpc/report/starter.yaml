# A satmpc problem: a damped cart on a spring. Put your own plant in its place, then
#   satmpc run THIS-FILE --out results
# A matrix is a list of rows, MATLAB text such as "[0 1; -1 -0.8]", or a file: A.csv, A.npy, model.mat#A, book.xlsx#A.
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
  # C: [[1, 0]]               # outputs other than the states; Q and the set-point are then about those
  # outputs: [place]
  # delay: 0.15               # dead time, for each input
  # operatingPoint: {state: [0, 0], input: [0]}
  # transfer: [[{gain: 1, tau: [2, 0.5], delay: 0.15}]]     # in place of A, B and C

noise:
  covariance: [0, 0.0004]     # of w in one step; variances, not standard deviations
  distribution: gaussian      # or student-t (with dof), laplace, uniform, impulse (with rate)
  # samples: residuals.csv    # or recorded residuals, one in each row
  # at: inputs                # if the covariance is in the inputs' units

# sensors: {covariance: 0.0001, outputs: [position]}        # a Kalman filter; satmpc fit finds the variances
# disturbances:
#   unmeasured: {at: inputs, drift: 0.0001}                 # removes offsets
#   measured: {names: [wind], B: [0, 0.5]}                  # feedforward

limits:
  input: {min: [-3], max: [3]}                # hard: never broken. Add rate: 0.5 to limit its change
  state: {min: [-1, -1.5], max: [1, 1.5]}     # null where there is none
  # output: {max: 1}
  # linear:
  # - {name: stopping point, row: [1, 0.3], max: 1.1}
  violation: 5%               # the chance, at each step, that the state may break its limits

tube:
  method: markov              # any noise law. gaussian and sampled assume more, and need less margin.
  # headroom: [0.9]           # input range kept for the feedback; chosen by default
  # steps: 1000               # how long the promise lasts; by default for ever, or chosen where that cannot be
  # rateHeadroom: [0.1]       # likewise chosen

controller:
  horizon: 20
  Q: [10, 1]
  R: 0.1
  setpoint: [0.7, null]       # null where free

simulation:
  initial: [-0.5, 0]
  steps: 100
  runs: 1000
  # setpoints: [{step: 50, setpoint: [0, null]}]
  # disturbances: [{step: 70, measured: [1]}]
  # limits: [{step: 30, state: {max: [0.6, null]}}]
  # preview: true             # shows the controller those three ahead
  # fmu: {file: cart.fmu}     # your nonlinear model as the plant
