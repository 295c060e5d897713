package org.satmpc.check;

/** The largest problems that are accepted. The problem file's manual lists them. */
public final class Sizes {
  public static final int STATES = 500;
  public static final int INPUTS = 64;
  public static final int LINEAR_LIMITS = 1000;
  public static final int HORIZON = 1000;
  public static final int TUBE_STEPS = 1_000_000_000;

  public static final int SIMULATION_STEPS = 10_000_000;

  public static final int FORECAST = 10_000;
  public static final int THREADS = 1024;

  /** The most numbers in one table of residuals. */
  public static final int TABLE_VALUES = 1_000_000;

  /** The further models of a set: all corners of five uncertain inputs. */
  public static final int MODELS = 128;

  private Sizes() {}
}
