/** Worlds, and the closed-loop Monte Carlo. */
// HdrHistogram has no module descriptor, and the friend module is compiled after this one.
@SuppressWarnings({"module", "requires-automatic"})
module org.satmpc.sim {
  requires transitive org.satmpc.mpc;
  requires HdrHistogram;
  requires org.apache.commons.statistics.interval;

  exports org.satmpc.sim;
  exports org.satmpc.plantsim to
      org.satmpc.toolbox;
}
