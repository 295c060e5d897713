package org.satmpc.problem;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Node;
import org.satmpc.model.Transfer;

/** Reads {@code plant.transfer}. */
final class TransferReader {
  private TransferReader() {}

  /**
   * Returns the paths, by output and then by signal; empty after an error. A flat list is one row.
   */
  static Optional<Transfer[][]> read(Section plant) {
    return plant
        .value("transfer")
        .flatMap(
            value -> {
              List<Node> top = items(value.node());
              List<Node> rows =
                  top.stream().anyMatch(Node.Items.class::isInstance) ? top : List.of(value.node());
              if (plant
                  .attempt(
                      "transfer",
                      () ->
                          Checks.range(
                              "The number of entries of " + value.key(),
                              rows.stream().mapToLong(row -> items(row).size()).sum(),
                              1,
                              Sizes.STATES * Sizes.INPUTS))
                  .isEmpty()) {
                return Optional.empty();
              }
              Transfer[][] paths = new Transfer[rows.size()][];
              boolean whole = true;
              for (int i = 0; i < paths.length; i++) {
                List<Node> entries = items(rows.get(i));
                paths[i] = new Transfer[entries.size()];
                for (int j = 0; j < entries.size(); j++) {
                  Optional<Transfer> path =
                      path(
                          plant,
                          value,
                          "transfer[" + (i + 1) + "][" + (j + 1) + "]",
                          entries.get(j));
                  whole &= path.isPresent();
                  paths[i][j] = path.orElse(Transfer.ZERO);
                }
              }
              return whole ? Optional.of(paths) : Optional.empty();
            });
  }

  private static List<Node> items(Node node) {
    return node instanceof Node.Items list ? list.items() : List.of(node);
  }

  private static Optional<Transfer> path(Section plant, Value table, String name, Node node) {
    Value entry = new Value(plant.key(name), node.line(), node, table.surroundings());
    if (entry.isNumber()) {
      return plant.attempt("transfer", () -> Transfer.lags(entry.finite(1, "gain")[0]));
    }
    Section keys = plant.inner(name, node, "path");
    boolean ratio = keys.has("num") || keys.has("den");
    (ratio ? List.of("num", "den") : List.of("gain"))
        .forEach(
            key -> keys.require(key, "an entry is {gain, tau, delay}, {num, den, delay} or 0"));
    Function<String, Optional<double[]>> numbers =
        key -> keys.read(key, value -> value.finite(0, "coefficient"));
    double gain = keys.read("gain", value -> value.finite(1, "gain")[0]).orElse(1.0);
    double[] lags = numbers.apply("tau").orElse(new double[0]);
    double[] numerator = numbers.apply("num").orElse(new double[1]);
    double[] denominator = numbers.apply("den").orElse(new double[] {1});
    double delay = keys.read("delay", Value::number).orElse(0.0);
    return keys.attempt(
        "num",
        () -> {
          try {
            Checks.require(!ratio || !keys.has("tau"), "tau cannot stand beside num and den.");
            Checks.require(
                !keys.has("tau")
                    || !plant.value("time").map(time -> time.is("discrete")).orElse(false),
                "tau is a time constant, but plant.time is discrete. Give num and den in z.");
            return (ratio
                    ? Transfer.of(
                        Arrays.stream(numerator).map(x -> gain * x).toArray(), denominator)
                    : Transfer.lags(gain, lags))
                .delayed(delay);
          } catch (InvalidProblemException wrong) {
            throw new InvalidProblemException(entry.key() + ": " + wrong.getMessage());
          }
        });
  }
}
