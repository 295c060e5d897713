plant: {A: 1, B: 0.1, states: [level], inputs: [feed]}
noise: {covariance: 1e-5}
disturbances: {measured: {names: [draw], B: -0.1}}
limits: {input: {min: -1, max: 1, rate: 0.1}, state: {min: -1, max: 1}, violation: 5%}
tube: {steps: 1000}
controller: {horizon: 50, R: 0, move: 1, setpoint: 0}
simulation: {steps: 600, disturbances: [{step: 20, measured: [0.4]}, {step: 100, measured: [0.8]}]}
