package org.satmpc.opcua;

import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.sdk.client.DiscoveryClient;
import org.eclipse.milo.opcua.sdk.client.OpcUaClient;
import org.eclipse.milo.opcua.sdk.client.OpcUaClientConfig;
import org.eclipse.milo.opcua.sdk.client.OpcUaClientConfigBuilder;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.UaRuntimeException;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExpandedNodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MessageSecurityMode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.EndpointDescription;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadResponse;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.core.util.EndpointUtil;
import org.jspecify.annotations.Nullable;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Numbers;
import org.satmpc.problem.OpcUaLink;

/**
 * One session with the link's endpoint, which reads all its tags at once and writes them at once.
 */
final class Connection implements AutoCloseable {
  private static final int CONNECT_SECONDS = 10;
  private static final int REQUEST_SECONDS = 3;

  /** The policies that are still sound, from the most wanted. */
  private static final List<String> POLICIES =
      Stream.of(
              SecurityPolicy.Basic256Sha256,
              SecurityPolicy.Aes128_Sha256_RsaOaep,
              SecurityPolicy.Aes256_Sha256_RsaPss)
          .map(SecurityPolicy::getUri)
          .toList();

  private final OpcUaLink link;
  private final OpcUaClient client;
  private final Map<String, NodeId> nodes = new LinkedHashMap<>();
  private final Map<String, TagType> types = new HashMap<>();

  /** The server cannot be reached, or has stopped answering. */
  static final class Lost extends Exception {
    private static final long serialVersionUID = 1;

    Lost(Throwable cause) {
      super(
          UaException.extractStatusCode(cause)
              .map(Connection::name)
              .orElse(
                  cause instanceof TimeoutException
                      ? "no answer in time"
                      : String.valueOf(cause.getMessage())),
          cause);
    }
  }

  private Connection(OpcUaLink link, OpcUaClient client) {
    this.link = link;
    this.client = client;
  }

  static Connection open(OpcUaLink link, Credentials credentials) throws Lost {
    Connection connection = null;
    boolean ready = false;
    try {
      EndpointDescription endpoint =
          choose(
              link,
              credentials,
              await(DiscoveryClient.getEndpoints(link.endpoint()), CONNECT_SECONDS));
      OpcUaClientConfigBuilder config =
          OpcUaClientConfig.builder()
              .setEndpoint(endpoint)
              .setApplicationName(LocalizedText.english("satmpc"))
              .setApplicationUri("urn:satmpc:client")
              .setSessionTimeout(UInteger.valueOf(30_000));
      credentials.apply(endpoint, config);
      connection = new Connection(link, OpcUaClient.create(config.build()));
      await(connection.client.connectAsync(), CONNECT_SECONDS);
      connection.resolve();
      ready = true;
      return connection;
    } catch (UaException failure) {
      throw new Lost(failure);
    } finally {
      if (!ready && connection != null) {
        connection.close();
      }
    }
  }

  /** Whatever address the server gives for itself, only the link's is contacted. */
  private static EndpointDescription choose(
      OpcUaLink link, Credentials credentials, List<EndpointDescription> offered) {
    EndpointDescription chosen =
        offered.stream()
            .filter(one -> String.valueOf(one.getEndpointUrl()).startsWith("opc.tcp:"))
            .filter(
                one ->
                    credentials.isSecure()
                        ? one.getSecurityMode() == MessageSecurityMode.SignAndEncrypt
                            && POLICIES.contains(String.valueOf(one.getSecurityPolicyUri()))
                        : one.getSecurityMode() == MessageSecurityMode.None)
            .min(
                Comparator.comparingInt(
                    one -> POLICIES.indexOf(String.valueOf(one.getSecurityPolicyUri()))))
            .orElseThrow(
                () ->
                    new InvalidProblemException(
                        link.endpoint()
                            + (credentials.isSecure()
                                ? " offers no endpoint that signs and encrypts with Basic256Sha256"
                                    + " or better."
                                : " offers no endpoint without security. Leave out security: none,"
                                    + " and name its certificate under trust.")));
    return EndpointUtil.updateUrl(
        chosen, EndpointUtil.getHost(link.endpoint()), EndpointUtil.getPort(link.endpoint()));
  }

  private static <T> T await(Future<T> answer, int seconds) throws Lost {
    try {
      return answer.get(seconds, TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException failure) {
      throw new Lost(failure);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new Lost(interrupted);
    }
  }

  static String name(StatusCode code) {
    return StatusCodes.lookup(code.getValue()).map(words -> words[0]).orElse(code.toString());
  }

  private void resolve() throws Lost {
    link.tags().values().stream()
        .flatMap(List::stream)
        .filter(tag -> !tag.isEmpty())
        .forEach(tag -> nodes.put(tag, node(tag)));
    DataValue[] declared = results(readAll(AttributeId.DataType));
    DataValue[] values = results(readAll(AttributeId.Value));
    int place = 0;
    for (String tag : nodes.keySet()) {
      Checks.require(
          declared[place].statusCode().isGood(),
          "The server has no variable " + tag + " (" + name(declared[place].statusCode()) + ").");
      long id =
          declared[place].value().value() instanceof NodeId type
                  && type.getNamespaceIndex().intValue() == 0
                  && type.getIdentifier() instanceof Number number
              ? number.longValue()
              : 0;
      Object value = values[place++].value().value();
      types.put(
          tag,
          TagType.of(id, value)
              .filter(type -> value == null || !value.getClass().isArray())
              .orElseThrow(
                  () ->
                      new InvalidProblemException(
                          "The tag " + tag + " does not hold one number.")));
    }
  }

  private NodeId node(String tag) {
    try {
      return ExpandedNodeId.parse(tag)
          .toNodeId(client.getNamespaceTable())
          .orElseThrow(
              () ->
                  new InvalidProblemException(
                      "The server does not have the namespace of " + tag + "."));
    } catch (UaRuntimeException malformed) {
      throw new InvalidProblemException(
          Numbers.quote(tag) + " is not a node id, such as ns=1;s=level.");
    }
  }

  private ReadResponse readAll(AttributeId attribute) throws Lost {
    return await(
        client.readAsync(
            0,
            TimestampsToReturn.Both,
            nodes.values().stream()
                .map(node -> new ReadValueId(node, attribute.uid(), null, QualifiedName.NULL_VALUE))
                .toList()),
        REQUEST_SECONDS);
  }

  private DataValue[] results(ReadResponse response) throws Lost {
    DataValue[] results = response.getResults();
    if (results == null || results.length != nodes.size()) {
      throw new Lost(new IOException("the server left out some tags"));
    }
    return results;
  }

  TagType type(String tag) {
    return Objects.requireNonNull(types.get(tag));
  }

  /**
   * Reads every tag, with NaN for one that is not good, and for a measurement that is stale by the
   * server's own clock.
   */
  Map<OpcUaLink.Role, double[]> read() throws Lost {
    ReadResponse response = readAll(AttributeId.Value);
    Iterator<DataValue> results = Arrays.asList(results(response)).iterator();
    Map<String, DataValue> values = new HashMap<>();
    nodes.keySet().forEach(tag -> values.put(tag, results.next()));
    Map<OpcUaLink.Role, double[]> numbers = new EnumMap<>(OpcUaLink.Role.class);
    for (OpcUaLink.Role role : OpcUaLink.Role.values()) {
      double maxAge =
          role == OpcUaLink.Role.MEASUREMENTS ? link.maxAge() : Double.POSITIVE_INFINITY;
      numbers.put(
          role,
          link.tags(role).stream()
              .mapToDouble(
                  tag ->
                      number(values.get(tag), response.getResponseHeader().getTimestamp(), maxAge))
              .toArray());
    }
    return numbers;
  }

  private static double number(@Nullable DataValue value, DateTime now, double maxAge) {
    if (value == null || !value.statusCode().isGood()) {
      return Double.NaN;
    }
    DateTime taken =
        Stream.of(value.sourceTime(), value.serverTime())
            .filter(time -> time != null && time.isNotNull())
            .findFirst()
            .orElse(now);
    double number = TagType.number(value.value().value());
    return Double.isFinite(number) && (now.getJavaTime() - taken.getJavaTime()) / 1e3 <= maxAge
        ? number
        : Double.NaN;
  }

  /**
   * Writes values that their tags can hold, and returns the tags that refused, with the reasons.
   */
  Map<String, String> write(Map<String, Double> values) throws Lost {
    List<String> tags = List.copyOf(values.keySet());
    Map<String, String> refused = new LinkedHashMap<>();
    if (tags.isEmpty()) {
      return refused;
    }
    List<StatusCode> results =
        await(
            client.writeValuesAsync(
                tags.stream().map(nodes::get).toList(),
                values.entrySet().stream()
                    .map(
                        entry ->
                            DataValue.valueOnly(
                                new Variant(type(entry.getKey()).boxed(entry.getValue()))))
                    .toList()),
            REQUEST_SECONDS);
    IntStream.range(0, tags.size())
        .filter(i -> i >= results.size() || !results.get(i).isGood())
        .forEach(
            i -> refused.put(tags.get(i), i < results.size() ? name(results.get(i)) : "no result"));
    return refused;
  }

  @Override
  public void close() {
    try {
      await(client.disconnectAsync(), 1);
    } catch (Lost gone) {
      // The server has gone already.
    }
  }
}
