/** A host program that depends on mpc-core alone. */
module org.satmpc.pendulum {
  requires org.satmpc.mpc;
}
