package org.satmpc.opcua;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NamespaceTable;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.jspecify.annotations.Nullable;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.problem.OpcUaLink;
import org.satmpc.problem.OpcUaLink.Role;

/** A tag of the link, as a server has it. */
record Tag(Address address, TagType type) {
  /** Finds all the tags of a link, and requires that each is one number. */
  static Map<String, Tag> resolve(OpcUaLink link, Requests requests) throws Connection.Lost {
    NamespaceTable namespaces = requests.namespaces();
    Map<String, List<Address>> candidates = new LinkedHashMap<>();
    link.tags().values().stream()
        .flatMap(List::stream)
        .filter(name -> !name.isEmpty())
        .forEach(name -> candidates.put(name, Address.candidates(name, namespaces)));
    List<NodeId> nodes =
        candidates.values().stream().flatMap(List::stream).map(Address::node).toList();
    Function<NodeId, Requests.Answer> declared =
        requests.read(nodes.stream(), AttributeId.DataType);
    Function<NodeId, Requests.Answer> values = requests.read(nodes.stream(), AttributeId.Value);
    Map<String, Tag> tags = new LinkedHashMap<>();
    candidates.forEach(
        (name, addresses) -> {
          Address address =
              addresses.stream()
                  .filter(one -> declared.apply(one.node()).value().statusCode().isGood())
                  .findFirst()
                  .orElse(addresses.get(0));
          tags.put(
              name,
              of(
                  name,
                  address,
                  declared.apply(address.node()).value(),
                  values.apply(address.node()).value().value().value()));
        });
    List<String> inputs = link.tags(Role.INPUTS);
    Checks.require(
        inputs.stream().map(tags::get).distinct().count() == inputs.size(),
        "inputs names one tag twice, in two spellings.");
    return tags;
  }

  private static Tag of(String name, Address address, DataValue declared, @Nullable Object value) {
    Checks.require(
        declared.statusCode().isGood(),
        "The server has no variable "
            + name
            + " ("
            + Connection.name(declared.statusCode())
            + ").");
    if (value != null && !address.fits(Address.shape(value))) {
      throw new InvalidProblemException(
          "The tag " + name + " does not hold one number. " + describe(Address.shape(value)));
    }
    long id =
        declared.value().value() instanceof NodeId type
                && type.getNamespaceIndex().intValue() == 0
                && type.getIdentifier() instanceof Number number
            ? number.longValue()
            : 0;
    return new Tag(
        address,
        TagType.of(id, address.pick(value))
            .orElseThrow(
                () ->
                    new InvalidProblemException("The tag " + name + " does not hold one number.")));
  }

  private static String describe(List<Integer> shape) {
    if (shape.isEmpty()) {
      return "Its node is not an array.";
    }
    return shape.contains(0)
        ? "Its node is an empty array."
        : "Its node is an array: end the tag with an index from "
            + shape.stream().map(length -> 0).toList()
            + " to "
            + shape.stream().map(length -> length - 1).toList()
            + ".";
  }
}
