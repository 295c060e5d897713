package org.satmpc.opcua;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NamespaceTable;
import org.eclipse.milo.opcua.stack.core.UaRuntimeException;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExpandedNodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.Matrix;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import org.jspecify.annotations.Nullable;
import org.satmpc.check.Checks;
import org.satmpc.files.Numbers;

/**
 * Where a tag's number is: in a node, or in an element of its array.
 *
 * @param index from 0, for each dimension; empty for a scalar
 */
record Address(NodeId node, List<Integer> index) {
  private static final Pattern ELEMENT =
      Pattern.compile("(.+)\\[ *(\\d{1,9}(?: *, *\\d{1,9}){0,31}) *]");

  /**
   * Returns what a tag may mean, the likelier first. Many PLCs have nodes with brackets in their
   * names, so {@code s=a[1]} is an element only where there is no such node.
   */
  static List<Address> candidates(String tag, NamespaceTable namespaces) {
    List<Address> found = new ArrayList<>();
    node(tag, namespaces).ifPresent(node -> found.add(new Address(node, List.of())));
    Matcher element = ELEMENT.matcher(tag);
    if (element.matches()) {
      List<Integer> index =
          Arrays.stream(element.group(2).split(",", -1))
              .map(number -> Integer.valueOf(number.strip()))
              .toList();
      node(element.group(1), namespaces).ifPresent(node -> found.add(new Address(node, index)));
    }
    Checks.require(
        !found.isEmpty(), Numbers.quote(tag) + " is not a node id, such as ns=1;s=level.");
    return found;
  }

  private static Optional<NodeId> node(String id, NamespaceTable namespaces) {
    ExpandedNodeId parsed;
    try {
      parsed = ExpandedNodeId.parse(id);
    } catch (UaRuntimeException | IllegalArgumentException malformed) {
      return Optional.empty();
    }
    Optional<NodeId> node = parsed.toNodeId(namespaces);
    Checks.require(node.isPresent(), "The server does not have the namespace of " + id + ".");
    return node;
  }

  /** Returns the lengths of a value's dimensions, of which a scalar has none. */
  static List<Integer> shape(Object value) {
    if (value instanceof Matrix matrix) {
      return matrix.isNull() ? List.of(0) : Arrays.stream(matrix.getDimensions()).boxed().toList();
    }
    return value.getClass().isArray() ? List.of(Array.getLength(value)) : List.of();
  }

  boolean fits(List<Integer> shape) {
    return shape.size() == index.size()
        && IntStream.range(0, shape.size()).allMatch(i -> index.get(i) < shape.get(i));
  }

  /** Returns what is at this address in the node's value, or null if it has no such place. */
  @Nullable Object pick(@Nullable Object value) {
    if (value == null || !fits(shape(value))) {
      return null;
    }
    if (index.isEmpty()) {
      return value;
    }
    List<Integer> shape = shape(value);
    int place = 0;
    for (int i = 0; i < index.size(); i++) {
      place = place * shape.get(i) + index.get(i);
    }
    return Array.get(value instanceof Matrix matrix ? matrix.getElements() : value, place);
  }

  /** Writes an element by an index range, since the rest of its array may be another's to write. */
  WriteValue write(Object number) {
    Object value = number;
    String range = null;
    if (!index.isEmpty()) {
      Object one = Array.newInstance(number.getClass(), 1);
      Array.set(one, 0, number);
      value = index.size() == 1 ? one : new Matrix(one, index.stream().mapToInt(i -> 1).toArray());
      range = index.stream().map(String::valueOf).collect(Collectors.joining(","));
    }
    return new WriteValue(
        node, AttributeId.Value.uid(), range, DataValue.valueOnly(new Variant(value)));
  }
}
