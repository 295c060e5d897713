package org.satmpc.tube;

import org.ejml.data.DMatrix;
import org.satmpc.design.TubeRequest;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.error.NoSolutionException;
import org.satmpc.model.Limits;
import org.satmpc.model.Noise;
import org.satmpc.model.Plant;
import org.satmpc.model.Progress;
import org.satmpc.model.Sensors;
import org.satmpc.proof.Method;

/**
 * What to compute a tube from. It is immutable: each setter returns a changed copy.
 *
 * <pre>{@code
 * Tube tube = TubeDesign.of(plant, Noise.withCovariance(w), limits).compute();
 * }</pre>
 *
 * Setters throw {@link InvalidProblemException} for a wrong size or a value out of range.
 */
public final class TubeDesign {
  private final TubeRequest request;

  TubeDesign(TubeRequest request) {
    this.request = request;
  }

  /**
   * Starts a design: the default Markov method, with K, P, the headroom and the steps left to be
   * chosen.
   *
   * @param plant the model, with any dead times, disturbances and further models
   * @param noise what adds to the state in one step: an entry for each state, in its units
   * @param limits the hard limits on the inputs, and the chance limits with their ε
   */
  public static TubeDesign of(Plant plant, Noise noise, Limits limits) {
    return new TubeDesign(TubeRequest.of(plant, noise, limits));
  }

  /**
   * Has the controller see sensors in place of the state, through a Kalman filter.
   *
   * @param sensors which outputs are read, and with what noise
   */
  public TubeDesign sensors(Sensors sensors) {
    return new TubeDesign(request.sensors(sensors));
  }

  /**
   * Chooses the method.
   *
   * @param method what may be assumed about the noise; {@link TubeMethod#MARKOV} by default
   */
  public TubeDesign method(TubeMethod method) {
    return new TubeDesign(request.method(Method.valueOf(method.name())));
  }

  /**
   * Leaves each input this much to the feedback on each side: from 0 to half its range.
   *
   * @param headroom one for each input, in its units; a controller needs it below half the range
   */
  public TubeDesign headroom(double... headroom) {
    return new TubeDesign(request.headroom(headroom));
  }

  /**
   * Leaves this much of each rate limit to the feedback. An entry for an input that has none is
   * ignored.
   *
   * @param headroom one for each input, in its units per step, from 0 to its rate limit
   */
  public TubeDesign rateHeadroom(double... headroom) {
    return new TubeDesign(request.rateHeadroom(headroom));
  }

  /**
   * Names the set-points that a controller will be given, with NaN for free entries. A headroom
   * that is chosen then blocks none near a state limit that less of it would reach.
   *
   * @param setpoints any number of them, each with an entry for each output, in its units
   */
  public TubeDesign setpoints(double[]... setpoints) {
    return new TubeDesign(request.setpoints(setpoints));
  }

  /**
   * Sets how many steps the promise lasts. By default that is for ever, unless that cannot be
   * proven or takes several times the margin; see {@link Tube#stepsReason}.
   *
   * @param steps counted from each anchoring, from 1 to 10⁹
   */
  public TubeDesign steps(int steps) {
    return new TubeDesign(request.steps(steps));
  }

  /**
   * Sets the chance that a sampled tube is valid; 0.999 by default.
   *
   * @param confidence a probability, above 0 and below 1; only {@link TubeMethod#SAMPLED} uses it
   */
  public TubeDesign confidence(double confidence) {
    return new TubeDesign(request.confidence(confidence));
  }

  /**
   * Fixes K, for u = v + Ke. It may leave out the past inputs of {@link Tube#gain}.
   *
   * @param gain inputs × states (then any past values), in the inputs' units per unit of state; the
   *     negative of MATLAB's dlqr
   */
  public TubeDesign gain(double[][] gain) {
    return new TubeDesign(request.gain(gain));
  }

  /**
   * Fixes K, from an EJML matrix.
   *
   * @param gain inputs × states (then any past values), in the inputs' units per unit of state; the
   *     negative of MATLAB's dlqr
   */
  public TubeDesign gain(DMatrix gain) {
    return new TubeDesign(request.gain(gain));
  }

  /** Fixes K as the LQR gain for the {@link #lqrWeights}. */
  public TubeDesign lqrGain() {
    return new TubeDesign(request.lqrGain());
  }

  /**
   * Sets the weights on y, u and Δu that define the LQR gain; I, I and 0 by default. That gain is
   * also the one used when there are no state limits.
   *
   * @param q outputs × outputs, positive semidefinite, per output unit squared
   * @param r inputs × inputs, positive semidefinite, per input unit squared
   * @param move inputs × inputs, likewise, on the change of input in one step
   */
  public TubeDesign lqrWeights(double[][] q, double[][] r, double[][] move) {
    return new TubeDesign(request.lqrWeights(q, r, move));
  }

  /**
   * Fixes P, which must be positive definite.
   *
   * @param shape square, per state unit squared, with a row for each state, past value and
   *     unmeasured disturbance, as {@link Tube#shape}
   */
  public TubeDesign shape(double[][] shape) {
    return new TubeDesign(request.shape(shape));
  }

  /**
   * Fixes P, from an EJML matrix.
   *
   * @param shape square, per state unit squared, with a row for each state, past value and
   *     unmeasured disturbance, as {@link Tube#shape}
   */
  public TubeDesign shape(DMatrix shape) {
    return new TubeDesign(request.shape(shape));
  }

  /** Chooses P to minimise λ, as the paper does, in place of the margins. */
  public TubeDesign minLambdaShape() {
    return new TubeDesign(request.minLambdaShape());
  }

  /**
   * Reports long work to a listener.
   *
   * @param progress is told each task of {@link #compute}, and the share of it that is done
   */
  public TubeDesign progress(Progress progress) {
    return new TubeDesign(request.progress(progress));
  }

  /**
   * Computes the tube, and logs one warning if it is unproven.
   *
   * @throws NoSolutionException if the plant is not stabilisable, or not detectable
   * @throws NoSolutionException if the tube does not fit; the message says what would
   */
  public Tube compute() {
    return new Tube(request.compute());
  }

  /**
   * Requires that a stored tube was made for this design: the same plant, noise, limits and method,
   * and the same steps, headroom, K and P where this design fixes them. Steps that were given to
   * the tube must be given here too.
   *
   * @param tube one computed earlier, as {@link TubeFile#read} returns it
   * @throws InvalidProblemException naming what differs
   */
  public void requireMatch(Tube tube) {
    request.requireMatch(tube.inner());
  }

  /**
   * Takes a stored tube in place of {@link #compute}. It keeps its margins, and this design decides
   * whether its headroom {@linkplain Tube#headroomGiven counts as given}.
   *
   * @param tube one computed earlier, as {@link TubeFile#read} returns it
   * @throws InvalidProblemException unless the tube {@linkplain #requireMatch matches}
   */
  public Tube adopt(Tube tube) {
    return new Tube(request.adopt(tube.inner()));
  }

  TubeRequest inner() {
    return request;
  }
}
