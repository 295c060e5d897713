/** Problem files, logs, reports, FMI, OPC UA and the command line. */
// JNA and Milo have no module descriptors.
@SuppressWarnings("requires-automatic")
module org.satmpc.toolbox {
  requires transitive org.satmpc.sim;
  requires com.fasterxml.jackson.databind;
  requires com.sun.jna;
  requires de.siegmar.fastcsv;
  requires info.picocli;
  requires java.xml;
  requires org.apache.commons.statistics.distribution;
  requires org.dhatim.fastexcel.reader;
  requires org.eclipse.milo.opcua.sdk.client;
  requires org.eclipse.milo.opcua.stack.core;
  requires org.slf4j;
  requires org.snakeyaml.engine.v2;

  exports org.satmpc.toolbox;

  opens org.satmpc.fmi to
      com.sun.jna;
  opens org.satmpc.cli to
      info.picocli;
}
