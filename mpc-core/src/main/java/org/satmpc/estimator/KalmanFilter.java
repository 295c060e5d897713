package org.satmpc.estimator;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.satmpc.filter.CovarianceRoot;
import org.satmpc.filter.Observed;
import org.satmpc.filter.SteadyFilter;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;
import org.satmpc.linalg.Whitening;
import org.satmpc.model.Noise;
import org.satmpc.plant.AugmentedModel;
import org.satmpc.plant.Stepper;
import org.satmpc.supervisor.Reason;
import org.satmpc.tube.Tube;
import org.satmpc.tube.TubeMethod;

/**
 * Estimates the plant's state and the unmeasured disturbances. The gain is the steady one in normal
 * running. From a cold start, and through lost readings, it varies with the covariance until that
 * is back within what the tube was made for.
 */
final class KalmanFilter extends Estimator {
  /** An innovation of this many units is no state of the plant that was being followed. */
  private static final double ABSURD = 1e6;

  /** Readings are cut off here, which leaves room for their squares. */
  private static final double LARGEST = 1e50;

  /** An estimate from another model is taken to have this many times a settled filter's error. */
  private static final double CARRIED = 4;

  private enum Phase {
    /** Nothing is known. */
    COLD,
    /** The user has given the state of the coming step. */
    DECLARED,
    /** The same, as the steady state under the input. */
    RESTING,
    VARYING,
    STEADY
  }

  private final Shared shared;
  private final CovarianceRoot covariance;
  private final InnovationMonitor monitor;
  private final ReadingGate gate;
  private final UnknownSignals unknown;
  private final double[] outputs;
  private final double[] innovation;
  private final double[] standard;
  private final double[] variances;
  private final double[] correction;
  private final double[] resting;
  private Phase phase = Phase.COLD;

  /** The phase in which the last correction was made; COLD if there was none. */
  private Phase corrected = Phase.COLD;

  /** The range of each innovation that a set of models explains, and what is left beyond it. */
  private double[] least;

  private double[] most;
  private final double[] surprise;

  /** Whether a reading of the last step was wild. */
  private boolean passedOver;

  /** Whether the coming readings hold the value of a signal that is not known. */
  private boolean spoilt;

  /** The steps since the steady gain took over, and how many must pass before a tube holds. */
  private long steadySteps;

  private long requiredSteps;

  /**
   * What the filters of one tube share.
   *
   * @param whiten maps a steady innovation to one of unit covariance
   * @param rest maps (u, loads, 1) to the steady state and disturbances
   * @param levelGain maps a first innovation to the integrators' levels; no rows if there are none
   * @param openLevels a factor of Σ₀ with those levels not known
   * @param start a factor of Σ₀, and {@code settled} one for a filter that has forgotten its start
   * @param settling the steps that the steady gain needs before a sampled tube holds; else 0
   */
  private record Shared(
      SteadyFilter filter,
      double[][] gain,
      double[][] whiten,
      double[][] handOver,
      double[][] wide,
      double[][] start,
      double[][] settled,
      double[][] rest,
      double[][] levelGain,
      double[][] openLevels,
      double[] operatingState,
      double[] readingUnit,
      double[] innovationVariance,
      UnknownSignals.Path[] paths,
      int settling,
      boolean gaussian) {}

  private KalmanFilter(AugmentedModel model, Stepper stepper, Shared shared) {
    super(model, stepper);
    this.shared = shared;
    Observed observed = shared.filter.tuned();
    covariance = new CovarianceRoot(observed);
    monitor = new InnovationMonitor(observed.sensors(), shared.gaussian);
    gate = new ReadingGate(observed.sensors(), monitor.far());
    unknown =
        new UnknownSignals(shared.paths, model.inputs() + model.given().measuredNames().size());
    outputs = new double[model.given().outputs()];
    innovation = new double[observed.sensors()];
    standard = new double[observed.sensors()];
    least = new double[observed.sensors()];
    most = least;
    surprise = new double[observed.sensors()];
    variances = new double[observed.sensors()];
    correction = new double[observed.size()];
    resting = new double[model.inputs() + model.loads() + 1];
  }

  static Supplier<Estimator> prepare(
      AugmentedModel model, Stepper stepper, SteadyFilter filter, Tube tube) {
    Function<Mat, double[][]> root =
        matrix -> Whitening.of(matrix).orElseThrow().fromWhite().t().toArray();
    Rest rest = Rest.of(model);
    Shared shared =
        new Shared(
            filter,
            filter.gain().toArray(),
            Whitening.of(filter.innovation()).orElseThrow().toWhite().toArray(),
            filter.handOver().toArray(),
            filter.tuned().wideRoot().toArray(),
            root.apply(filter.start()),
            root.apply(filter.covariance().plus(SteadyFilter.FORGOTTEN, filter.start())),
            rest.map().toArray(),
            rest.hasLevels() ? rest.levelGain(filter.tuned()).toArray() : new double[0][],
            rest.hasLevels()
                ? rest.withOpenLevels(Mat.of(root.apply(filter.start())), filter.tuned().unit())
                : new double[0][],
            model.given().operatingState(),
            filter.tuned().readingUnit(),
            filter.innovation().diagonalEntries(),
            UnknownSignals.pathsOf(model, tube.limits(), filter.tuned().size()),
            tube.method() == TubeMethod.SAMPLED ? filter.settlingSteps() : 0,
            tube.noise().law() == Noise.Law.GAUSSIAN
                && tube.sensors().stream()
                    .allMatch(sensors -> sensors.noise().law() == Noise.Law.GAUSSIAN));
    return () -> new KalmanFilter(model, stepper, shared);
  }

  @Override
  public int measurements() {
    return innovation.length;
  }

  @Override
  public void reset() {
    phase = Phase.COLD;
    Vec.copy(shared.operatingState, state);
    Arrays.fill(loads, 0, correction.length - plantStates, 0);
    monitor.reset();
    gate.reset();
    spoilt = false;
  }

  @Override
  public void hold(double[] input) {
    super.hold(input);
    if (phase == Phase.RESTING || (phase == Phase.COLD && !hasLevels())) {
      rest(input);
    }
  }

  private void rest(double[] input) {
    Vec.copy(input, resting);
    System.arraycopy(loads, 0, resting, input.length, loads.length);
    resting[resting.length - 1] = 1;
    Vec.multiply(shared.rest, resting, correction);
    System.arraycopy(correction, 0, state, 0, plantStates);
    System.arraycopy(correction, plantStates, loads, 0, correction.length - plantStates);
  }

  private boolean hasLevels() {
    return shared.levelGain.length > 0;
  }

  /** Takes the integrators' levels from the readings, which spares the filter a far start. */
  private void readLevels(double[] measurement) {
    if (innovate(measurement) == innovation.length) {
      Vec.multiply(shared.levelGain, innovation, correction);
      applyCorrection();
    }
  }

  private void applyCorrection() {
    for (int i = 0; i < correction.length; i++) {
      if (i < plantStates) {
        state[i] += correction[i];
      } else {
        loads[i - plantStates] += correction[i];
      }
    }
  }

  @Override
  public void declare(double[] plantState) {
    reset();
    Vec.copy(plantState, state);
    phase = Phase.DECLARED;
  }

  @Override
  void resume() {
    covariance.set(shared.start, CARRIED);
    phase = Phase.VARYING;
  }

  @Override
  public void declareRest(double[] input) {
    reset();
    rest(input);
    phase = Phase.RESTING;
  }

  @Override
  public void predict(double[] input) {
    super.predict(input);
    if (phase == Phase.VARYING) {
      covariance.predict();
    } else if (phase == Phase.STEADY && unknown.anyPending()) {
      leaveSteady();
    }
    if (phase == Phase.VARYING && unknown.anyPending()) {
      spoilt = unknown.widen(covariance);
    }
    unknown.advance();
  }

  /** Sets the covariance that a steady filter has before its reading. */
  private void leaveSteady() {
    covariance.set(steadySteps >= shared.filter.settlingSteps() ? shared.settled : shared.start, 1);
    covariance.predict();
    phase = Phase.VARYING;
  }

  /** Makes the innovations of wild readings NaN, and counts them. */
  private int passOver() {
    int wild = 0;
    for (int i = 0;
        (phase == Phase.STEADY || phase == Phase.VARYING) && i < innovation.length;
        i++) {
      double variance =
          phase == Phase.STEADY ? shared.innovationVariance[i] : covariance.innovationVariance(i);
      if (!Double.isNaN(innovation[i]) && gate.refuses(i, surprise(i), variance)) {
        innovation[i] = Double.NaN;
        wild++;
      }
    }
    return wild;
  }

  @Override
  public boolean correct(double[] measurement) {
    corrected = Phase.COLD;
    if (phase == Phase.RESTING && hasLevels()) {
      readLevels(measurement);
    } else if (phase == Phase.RESTING) {
      phase = Phase.DECLARED;
    }
    int present = innovate(measurement);
    int wild = spoilt ? 0 : passOver();
    passedOver = wild > 0;
    present -= wild;
    if (phase != Phase.COLD && !(distance() <= ABSURD)) {
      reset();
      present = innovate(measurement);
    }
    if (phase == Phase.COLD && present == 0) {
      return false;
    }
    if (present == innovation.length && (phase == Phase.STEADY || phase == Phase.DECLARED)) {
      correctSteadily();
    } else {
      correctVarying(present == innovation.length);
    }
    applyCorrection();
    boolean usable = Vec.isFinite(state) && Vec.isFinite(loads);
    if (!usable) {
      reset();
    }
    return usable;
  }

  /** Sets ν = y − Cx̂, with NaN for a lost reading, and counts the others. */
  private int innovate(double[] measurement) {
    int[] read = shared.filter.tuned().outputs();
    if (read.length > 0) {
      stepper.outputs(state, loads, outputs);
    }
    int present = 0;
    for (int i = 0; i < innovation.length; i++) {
      boolean lost = !Double.isFinite(measurement[i]);
      double miss = measurement[i] - (read.length > 0 ? outputs[read[i]] : state[i]);
      double largest = LARGEST * shared.readingUnit[i];
      innovation[i] =
          lost ? Double.NaN : Math.abs(miss) <= largest ? miss : Math.copySign(largest, miss);
      present += lost ? 0 : 1;
    }
    return present;
  }

  /** Returns the largest innovation, in units. */
  private double distance() {
    double largest = 0;
    for (int i = 0; i < innovation.length; i++) {
      double size = Math.abs(innovation[i]) / shared.readingUnit[i];
      largest = size > largest ? size : largest;
    }
    return largest;
  }

  private void correctSteadily() {
    for (int i = 0; i < surprise.length; i++) {
      surprise[i] = surprise(i);
    }
    Vec.multiply(shared.whiten, surprise, standard);
    monitor.observe(standard);
    if (phase == Phase.DECLARED) {
      // A declared state has this step's measurement in it already.
      Arrays.fill(correction, 0);
      becomeSteady(0);
    } else {
      // x̂ += Lν
      Vec.multiply(shared.gain, innovation, correction);
      steadySteps++;
      corrected = Phase.STEADY;
    }
  }

  private void correctVarying(boolean complete) {
    switch (phase) {
      case COLD -> covariance.set(shared.wide, Math.max(1, distance() / Observed.WIDE_STATE));
      case DECLARED -> covariance.set(shared.start, 1);
      // One reading does not give a level as well as a settled filter knows it.
      case RESTING -> covariance.set(shared.openLevels, 1);
      case STEADY -> leaveSteady();
      case VARYING -> {}
    }
    phase = Phase.VARYING;
    covariance.correct(innovation, correction, standard, variances);
    corrected = Phase.VARYING;
    for (int i = 0; i < standard.length; i++) {
      standard[i] *= least[i] < most[i] && innovation[i] != 0 ? surprise(i) / innovation[i] : 1;
    }
    monitor.observe(standard);
    if (spoilt) {
      covariance.set(shared.wide, 1);
      spoilt = false;
    } else if (complete && covariance.isWithin(shared.handOver)) {
      becomeSteady(shared.settling);
    }
  }

  private void becomeSteady(long required) {
    phase = Phase.STEADY;
    steadySteps = 0;
    requiredSteps = required;
  }

  private double surprise(int sensor) {
    return innovation[sensor] - Vec.clamp(innovation[sensor], least[sensor], most[sensor]);
  }

  @Override
  public void allowFor(double[] low, double[] high) {
    least = low;
    most = high;
  }

  @Override
  public void correction(double[] innovations, boolean steadily, double[] change) {
    if (steadily || corrected == Phase.STEADY) {
      Vec.multiply(shared.gain, innovations, change);
    } else if (corrected == Phase.VARYING) {
      covariance.replay(innovations, change);
    } else {
      Arrays.fill(change, 0);
    }
  }

  @Override
  public boolean isStarting() {
    return phase != Phase.STEADY && phase != Phase.VARYING;
  }

  @Override
  public boolean isDeclared() {
    return phase == Phase.DECLARED;
  }

  @Override
  void markUnknown(int signal, boolean lasting) {
    unknown.mark(signal, lasting);
  }

  @Override
  void forgetDoubts() {
    unknown.clear();
  }

  @Override
  @Nullable Reason doubt(boolean heedsAlarm) {
    return passedOver || (heedsAlarm && !monitor.isOrdinary())
        ? Reason.FILTER_ALARM
        : phase == Phase.STEADY && steadySteps >= requiredSteps ? null : Reason.FILTER_SETTLING;
  }
}
