plant: {time: continuous, dt: 1, A: -0.05, B: 0.05, states: [T], inputs: [valve]}
noise: {covariance: 0.01}
limits: {input: {min: 0, max: 100, rate: 1}}
controller: {setpoint: 70}
simulation: {initial: 10, initialInput: 10, steps: 200}
tube: {steps: 1000}
