package org.satmpc.proof;

import org.satmpc.linalg.Mat;

/** A gain K and a shape P ≻ 0. */
public record Design(Mat gain, Mat shape) {}
