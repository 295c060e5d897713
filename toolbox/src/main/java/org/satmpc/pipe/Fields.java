package org.satmpc.pipe;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.satmpc.check.Checks;
import org.satmpc.check.Sizes;
import org.satmpc.linalg.Mat;
import org.satmpc.linalg.Vec;

/** Reads the values of a line. Each error names the key. */
final class Fields {
  private Fields() {}

  static void requireKeys(JsonNode node, String name, List<String> keys) {
    Checks.require(
        node.isObject() && node.propertyStream().allMatch(entry -> keys.contains(entry.getKey())),
        name + " must be an object with the keys " + String.join(" or ", keys) + ".");
  }

  /** Reads one row, or a list of them. */
  static double[][] rows(JsonNode node, String key, int length, String noun) {
    Checks.require(
        node.size() <= Sizes.FORECAST,
        key + " has " + node.size() + " rows; the limit is " + Sizes.FORECAST + ".");
    return hasRows(node)
        ? node.valueStream().map(row -> vector(row, key, length, noun)).toArray(double[][]::new)
        : new double[][] {vector(node, key, length, noun)};
  }

  private static boolean hasRows(JsonNode node) {
    return node.isArray() && node.valueStream().anyMatch(JsonNode::isArray);
  }

  /** Reads a list, with NaN for null. */
  static double[] vector(JsonNode node, String key, int length, String noun) {
    if (node.isNull()) {
      return Vec.filled(length, Double.NaN);
    }
    // MATLAB's jsonencode writes a vector of one entry as a bare number.
    List<JsonNode> items = node.isArray() ? node.valueStream().toList() : List.of(node);
    Checks.require(
        items.stream().allMatch(item -> item.isNumber() || item.isNull()),
        key + " must be a list of numbers and nulls.");
    Checks.length(key, items.size(), length, noun);
    return items.stream()
        .mapToDouble(item -> item.isNull() ? Double.NaN : item.asDouble())
        .toArray();
  }

  /** Reads a weight: a multiple of the identity, a diagonal, or rows. */
  static double[][] weight(JsonNode node, String key, int size, String noun) {
    Checks.require(
        node.isNumber() || node.isArray(),
        key + " must be a number, a list for the diagonal, or rows.");
    double[][] rows =
        node.isNumber()
            ? new double[][] {Vec.filled(size, node.asDouble())}
            : rows(node, key, size, noun);
    return Checks.weight(key, rows.length == 1 ? Mat.diagonal(rows[0]).toArray() : rows, size)
        .toArray();
  }
}
