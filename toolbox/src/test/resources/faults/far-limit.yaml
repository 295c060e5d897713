plant: {A: [0.9, 0.8], B: [0.3, 0.1]}
noise: {covariance: 0.0001}
limits: {input: {min: -1000000, max: -1}}
controller: {setpoint: [0, null]}
simulation: {initial: 0}
