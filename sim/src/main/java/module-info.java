/** Closed-loop Monte Carlo, problem files, reports and the command line. */
// HdrHistogram and MFL have no module descriptors.
@SuppressWarnings("requires-automatic")
module org.satmpc.sim {
  requires transitive org.satmpc.mpc;
  requires HdrHistogram;
  requires com.fasterxml.jackson.databind;
  requires de.siegmar.fastcsv;
  requires info.picocli;
  requires org.apache.commons.statistics.distribution;
  requires org.apache.commons.statistics.interval;
  requires org.slf4j;
  requires org.snakeyaml.engine.v2;
  requires us.hebi.matlab.mat.mfl.core;

  exports org.satmpc.sim;

  opens org.satmpc.cli to
      info.picocli;
}
