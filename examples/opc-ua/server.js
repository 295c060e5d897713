// A stand-in for a PLC with the plant of ../mixing-tank.yaml. It listens on loopback, and stops after a minute.
const {OPCUAServer, OPCUACertificateManager, DataType} = require("node-opcua");

const STEP_MILLIS = 100;
const STEPS = 600;

async function main() {
  const server = new OPCUAServer({
    host: "127.0.0.1",
    hostname: "127.0.0.1",
    port: 4840,
    serverCertificateManager: new OPCUACertificateManager({rootFolder: `${__dirname}/pki`}),
    userCertificateManager: new OPCUACertificateManager({rootFolder: `${__dirname}/pki/users`}),
  });
  await server.initialize();
  const space = server.engine.addressSpace;
  const tag = (name, dataType, value) => {
    const node = space.getOwnNamespace().addVariable({
      organizedBy: space.rootFolder.objects, nodeId: `s=${name}`, browseName: name, dataType,
    });
    node.setValueFromSource({dataType, value});
    return {get: () => node.readValue().value.value, set: next => node.setValueFromSource({dataType, value: next})};
  };
  const level = tag("level", DataType.Double, 50);
  const temperature = tag("temperature", DataType.Double, 30);
  const cold = tag("cold", DataType.Float, 20);
  const hot = tag("hot", DataType.Float, 20);
  const guaranteed = tag("guaranteed", DataType.Boolean, false);
  tag("level.setpoint", DataType.Float, 52);
  tag("temperature.setpoint", DataType.Float, 33);
  tag("enable", DataType.Boolean, true);
  tag("heartbeat", DataType.UInt16, 0);
  await server.start();
  console.log("Listening on opc.tcp://127.0.0.1:4840");

  // The plant steps when the controller has written, as one that is sampled in step with it would.
  let [height, warmth] = [0, 0];
  const noise = () => 0.17 * (Math.random() - 0.5);
  const show = () => {
    level.set(50 + height + noise());
    temperature.set(30 + warmth + noise());
  };
  space.findNode("ns=1;s=heartbeat").on("value_changed", () => setImmediate(() => {
    height += (1 - Math.exp(-2 / 18)) * (1.9 * (cold.get() + hot.get() - 40) - height);
    warmth += (1 - Math.exp(-2 / 8)) * (0.74 * (hot.get() - cold.get()) - warmth);
    show();
  }));
  for (let step = 0; step < STEPS; step++) {
    await new Promise(resume => setTimeout(resume, STEP_MILLIS));
    show();
    if (step % 20 === 0) {
      console.log(`level ${level.get().toFixed(1)}, temperature ${temperature.get().toFixed(1)}, guaranteed ${guaranteed.get()}`);
    }
  }
  await server.shutdown();
}

main();
