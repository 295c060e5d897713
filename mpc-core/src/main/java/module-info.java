/** Stochastic model predictive control on a tube, as a plugin for someone else's loop. */
// The friend module is compiled after this one.
@SuppressWarnings("module")
module org.satmpc.mpc {
  requires transitive org.satmpc.prs;
  requires ojalgo;
  requires org.slf4j;

  exports org.satmpc.control;
  exports org.satmpc.mpc;
  exports org.satmpc.actuator to
      org.satmpc.toolbox;
  exports org.satmpc.qp;
  exports org.satmpc.planner to
      org.satmpc.toolbox;

  uses org.satmpc.control.ControllerProvider;
  uses org.satmpc.qp.QpSolverProvider;

  provides org.satmpc.control.ControllerProvider with
      org.satmpc.provider.StochasticMpcProvider,
      org.satmpc.provider.NominalMpcProvider,
      org.satmpc.provider.LqrProvider;
  provides org.satmpc.qp.QpSolverProvider with
      org.satmpc.solver.ActiveSetProvider,
      org.satmpc.solver.OsqpProvider;
}
