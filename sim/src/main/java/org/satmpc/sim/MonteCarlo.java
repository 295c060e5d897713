package org.satmpc.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.control.Controller;
import org.satmpc.model.Progress;
import org.satmpc.random.Seeds;

/**
 * Runs a closed loop many times. Each run has its own random stream, so a seed gives the same
 * numbers on any number of threads and the same noise to any controller. Memory does not grow with
 * the runs. This class is immutable: each setter returns a changed copy.
 */
public final class MonteCarlo {

  private final World world;
  private final Supplier<? extends Controller> controllers;
  private int runs = 1000;
  private int steps = 100;
  private long seed = 1;
  private int threads = Runtime.getRuntime().availableProcessors();
  private Progress progress = Progress.NONE;

  private MonteCarlo(World world, Supplier<? extends Controller> controllers) {
    this.world = world;
    this.controllers = controllers;
  }

  /**
   * Starts a study of 1000 runs of 100 steps, seed 1, on all cores. Each call must give a new
   * controller.
   *
   * @param world the true plant, with its noise and the limits that runs are judged by
   * @param controllers makes the controllers to study, as {@code mpc::newInstance} does
   */
  public static MonteCarlo of(World world, Supplier<? extends Controller> controllers) {
    return new MonteCarlo(world, controllers);
  }

  private MonteCarlo with(Consumer<MonteCarlo> change) {
    MonteCarlo copy = new MonteCarlo(world, controllers);
    copy.runs = runs;
    copy.steps = steps;
    copy.seed = seed;
    copy.threads = threads;
    copy.progress = progress;
    change.accept(copy);
    return copy;
  }

  /**
   * Sets the number of runs.
   *
   * @param runs how many closed loops to simulate, at least 1; 1000 by default
   */
  public MonteCarlo runs(int runs) {
    return with(copy -> copy.runs = Checks.range("simulation.runs", runs, 1, Integer.MAX_VALUE));
  }

  /**
   * Sets the number of steps in a run.
   *
   * @param steps in samples, from 1 to 10⁷; 100 by default
   */
  public MonteCarlo steps(int steps) {
    return with(
        copy -> copy.steps = Checks.range("simulation.steps", steps, 1, Sizes.SIMULATION_STEPS));
  }

  /**
   * Sets the seed.
   *
   * @param seed any number, which fixes the noise of all runs; 1 by default
   */
  public MonteCarlo seed(long seed) {
    return with(copy -> copy.seed = seed);
  }

  /**
   * Sets the number of threads.
   *
   * @param threads from 1 to 1024; one for each core by default
   */
  public MonteCarlo threads(int threads) {
    return with(
        copy -> copy.threads = Checks.range("The number of threads", threads, 1, Sizes.THREADS));
  }

  /**
   * Reports the share of finished steps to a listener.
   *
   * @param progress is told a share from 0 to 1, on the thread that calls {@link #run}
   */
  public MonteCarlo progress(Progress progress) {
    return with(copy -> copy.progress = progress);
  }

  /**
   * Runs the study. What the world or a controller throws comes out here.
   *
   * @throws CancellationException if the calling thread is interrupted
   */
  public Summary run() {
    World.Run sample = world.start(Seeds.stream(seed, 0));
    Violations violations = new Violations(world.limits(), sample, steps);
    PromiseCount promise = new PromiseCount(new Violations(world.limits(), sample, steps), steps);
    sample.end();
    AtomicLong nextRun = new AtomicLong();
    AtomicLong stepsDone = new AtomicLong();
    int workers = Math.min(threads, runs);
    List<Runner> runners = new ArrayList<>();
    for (int i = 0; i < workers; i++) {
      Runner runner = new Runner(world, controllers, violations, promise, steps, stepsDone);
      runners.forEach(runner::requireApartFrom);
      runners.add(runner);
    }
    ExecutorService pool = Executors.newFixedThreadPool(workers);
    try {
      var finished = new java.util.concurrent.ExecutorCompletionService<Tally>(pool);
      for (Runner runner : runners) {
        var unused = finished.submit(() -> runner.run(nextRun, runs, seed));
      }
      Tally total = new Tally();
      for (int left = workers; left > 0; ) {
        progress.report("Simulating", stepsDone.get() / ((double) runs * steps));
        Future<Tally> part = finished.poll(100, TimeUnit.MILLISECONDS);
        if (part != null) {
          total.add(part.get());
          left--;
        }
      }
      return Summary.of(runs, steps, violations, promise, total);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new CancellationException("The simulation was interrupted.");
    } catch (ExecutionException failed) {
      if (failed.getCause() instanceof Error error) {
        throw error;
      }
      throw failed.getCause() instanceof RuntimeException cause
          ? cause
          : new IllegalStateException(failed);
    } finally {
      pool.shutdownNow();
      awaitEnd(pool);
    }
  }

  /** The caller may free the world next, so no thread should still be in it. */
  private static void awaitEnd(ExecutorService pool) {
    try {
      var unused = pool.awaitTermination(1, TimeUnit.MINUTES);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
