# The mixing tank of server.js, at twenty times its real speed.
endpoint: opc.tcp://127.0.0.1:4840
security: none
period: 0.1
measurements: [ns=1;s=level, ns=1;s=temperature]
inputs: [ns=1;s=cold, ns=1;s=hot]
setpoint: [ns=1;s=level.setpoint, ns=1;s=temperature.setpoint]
enable: ns=1;s=enable
guaranteed: ns=1;s=guaranteed
heartbeat: ns=1;s=heartbeat
frozenAfter: 5    # both sensors are noisy, so one that stands still is dead
maxOutage: 2      # then the heartbeat stops, and the PLC takes over
