package org.satmpc.study;

/**
 * A change to a problem's settings, and the margins that it gives.
 *
 * @param weight the factor on {@code controller.Q}
 * @param drift the factor on {@code disturbances.unmeasured.drift}
 * @param lqrGain whether {@code tube.gain} becomes {@code lqr}
 */
public record Retuning(double weight, double drift, boolean lqrGain, Loops loops) {}
