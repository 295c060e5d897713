/** Probabilistic reachable sets for linear plants with saturated feedback. */
// EJML has no module descriptor, and the friend modules are compiled after this one.
@SuppressWarnings({"module", "requires-automatic", "requires-transitive-automatic"})
module org.satmpc.prs {
  requires transitive ejml.core;
  requires static transitive org.jspecify;
  requires com.fasterxml.jackson.databind;
  requires ejml.ddense;
  requires org.apache.commons.numbers.rootfinder;
  requires org.apache.commons.rng.api;
  requires org.apache.commons.rng.sampling;
  requires org.apache.commons.statistics.distribution;
  requires org.slf4j;

  exports org.satmpc.error;
  exports org.satmpc.model;
  exports org.satmpc.tube;
  exports org.satmpc.linalg to
      org.satmpc.mpc,
      org.satmpc.sim,
      org.satmpc.toolbox;
  exports org.satmpc.activeset to
      org.satmpc.mpc,
      org.satmpc.sim,
      org.satmpc.toolbox;
  exports org.satmpc.check to
      org.satmpc.mpc,
      org.satmpc.sim,
      org.satmpc.toolbox;
  exports org.satmpc.filter to
      org.satmpc.mpc,
      org.satmpc.sim,
      org.satmpc.toolbox;
  exports org.satmpc.io to
      org.satmpc.mpc,
      org.satmpc.sim,
      org.satmpc.toolbox;
  exports org.satmpc.random to
      org.satmpc.mpc,
      org.satmpc.sim,
      org.satmpc.toolbox;
  exports org.satmpc.text to
      org.satmpc.mpc,
      org.satmpc.sim,
      org.satmpc.toolbox;
  exports org.satmpc.plant to
      org.satmpc.mpc,
      org.satmpc.sim,
      org.satmpc.toolbox;
  exports org.satmpc.robust to
      org.satmpc.mpc,
      org.satmpc.toolbox;
  exports org.satmpc.bound to
      org.satmpc.mpc,
      org.satmpc.sim,
      org.satmpc.toolbox;
}
