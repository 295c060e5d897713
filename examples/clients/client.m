% Closes a loop through the Java interface of MATLAB or Octave. From the repository's root:
%   bin/satmpc tube examples/two-state.yaml -o tube.json
%   octave examples/clients/client.m
javaaddpath('sim/target/satmpc.jar');

file = javaObject('java.io.File', fullfile(pwd, 'tube.json'));
tube = javaMethod('read', 'org.satmpc.tube.TubeFile', file.toPath());
builder = javaMethod('builder', 'org.satmpc.mpc.StochasticMpc', tube);
mpc = builder.horizon(20).diagonalWeights([1 1], 1).build();

A = [0.89 0.1; 0.1 0.89];
B = [0; 1];
x = [-10; -10];
for k = 1:150
  u = mpc.calculate(x, [20; NaN]);    % NaN leaves an entry free
  x = A * x + B * u(:) + randn(2, 1);
end
fprintf('x1 = %.1f, %s, guaranteed: %d\n', x(1), char(mpc.status().toString()), mpc.guaranteed());
