package org.satmpc.opcua;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.sdk.client.OpcUaClient;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NamespaceTable;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.WriteValue;
import org.jspecify.annotations.Nullable;

/** Reads and writes any number of nodes, in requests that are as small as the server needs. */
final class Requests {
  private static final int REQUEST_SECONDS = 3;

  private final OpcUaClient client;
  private final Limit reads = new Limit();
  private final Limit writes = new Limit();

  /** A node's attribute, and the server's clock when it was read. */
  record Answer(DataValue value, DateTime at) {}

  private interface Service<Q, A> {
    List<A> call(List<Q> batch) throws Connection.Lost;
  }

  /** The most nodes in one request of a service. */
  private static final class Limit {
    private int most = Integer.MAX_VALUE;

    /** A server may have a limit that it does not state. It then does none of the request. */
    <Q, A> List<A> inBatches(List<Q> all, Service<Q, A> service) throws Connection.Lost {
      List<A> answers = new ArrayList<>();
      while (answers.size() < all.size()) {
        int size = Math.min(most, all.size() - answers.size());
        try {
          answers.addAll(service.call(all.subList(answers.size(), answers.size() + size)));
        } catch (Connection.Lost refused) {
          if (size == 1 || refused.code() != StatusCodes.Bad_TooManyOperations) {
            throw refused;
          }
          most = (size + 1) / 2;
        }
      }
      return answers;
    }
  }

  Requests(OpcUaClient client) throws Connection.Lost {
    this.client = client;
    reads.most = stated(NodeIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerRead);
    writes.most = stated(NodeIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerWrite);
  }

  /** A limit that is missing or 0 is none. */
  private int stated(NodeId limit) throws Connection.Lost {
    double most =
        TagType.number(readBatch(List.of(limit), AttributeId.Value).get(0).value().value().value());
    return most >= 1 ? (int) most : Integer.MAX_VALUE;
  }

  NamespaceTable namespaces() throws Connection.Lost {
    return Connection.await(client.readNamespaceTableAsync(), REQUEST_SECONDS);
  }

  /** Reads each node once, however often it is named. */
  Function<NodeId, Answer> read(Stream<NodeId> nodes, AttributeId attribute)
      throws Connection.Lost {
    List<NodeId> distinct = nodes.distinct().toList();
    List<Answer> answers = reads.inBatches(distinct, batch -> readBatch(batch, attribute));
    Map<NodeId, Answer> byNode = new HashMap<>();
    IntStream.range(0, distinct.size()).forEach(i -> byNode.put(distinct.get(i), answers.get(i)));
    return node -> Objects.requireNonNull(byNode.get(node));
  }

  /** An age of 0 asks the server to go to the source, and not to its cache. */
  private List<Answer> readBatch(List<NodeId> nodes, AttributeId attribute) throws Connection.Lost {
    ReadResponse response =
        Connection.await(
            client.readAsync(
                0,
                TimestampsToReturn.Both,
                nodes.stream()
                    .map(
                        node ->
                            new ReadValueId(node, attribute.uid(), null, QualifiedName.NULL_VALUE))
                    .toList()),
            REQUEST_SECONDS);
    return complete(response.getResults(), nodes.size()).stream()
        .map(value -> new Answer(value, response.getResponseHeader().getTimestamp()))
        .toList();
  }

  /** Writes in the order given. */
  List<StatusCode> write(List<WriteValue> values) throws Connection.Lost {
    return writes.inBatches(
        values,
        batch ->
            complete(
                Connection.await(client.writeAsync(batch), REQUEST_SECONDS).getResults(),
                batch.size()));
  }

  private static <T> List<T> complete(T @Nullable [] results, int asked) throws Connection.Lost {
    if (results == null || results.length != asked) {
      throw new Connection.Lost(new IOException("the server left out some tags"));
    }
    return Arrays.asList(results);
  }
}
