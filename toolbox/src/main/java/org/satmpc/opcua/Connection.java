package org.satmpc.opcua;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.sdk.client.DiscoveryClient;
import org.eclipse.milo.opcua.sdk.client.OpcUaClient;
import org.eclipse.milo.opcua.sdk.client.OpcUaClientConfig;
import org.eclipse.milo.opcua.sdk.client.OpcUaClientConfigBuilder;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MessageSecurityMode;
import org.eclipse.milo.opcua.stack.core.types.structured.EndpointDescription;
import org.eclipse.milo.opcua.stack.core.util.EndpointUtil;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.problem.OpcUaLink;

/** One session with the link's endpoint, which reads and writes its tags. */
final class Connection implements AutoCloseable {
  private static final int CONNECT_SECONDS = 10;

  /** The policies that are still sound, from the most wanted. */
  private static final List<String> POLICIES =
      Stream.of(
              SecurityPolicy.Basic256Sha256,
              SecurityPolicy.Aes128_Sha256_RsaOaep,
              SecurityPolicy.Aes256_Sha256_RsaPss)
          .map(SecurityPolicy::getUri)
          .toList();

  private final OpcUaClient client;
  private final Requests requests;
  private final Map<String, Tag> tags;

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

    private Lost(Lost failure, String advice) {
      super((failure.getMessage() + ". " + advice).strip(), failure);
    }

    /** Returns the status that the server or the stack gave; Good if there is none. */
    long code() {
      return UaException.extractStatusCode(this).orElse(StatusCode.GOOD).getValue();
    }
  }

  private Connection(OpcUaLink link, OpcUaClient client) throws Lost {
    this.client = client;
    requests = new Requests(client);
    tags = Tag.resolve(link, requests);
  }

  /** Connects, or fails with whole sentences that give the cause. */
  static Connection open(OpcUaLink link, Credentials credentials) throws Lost {
    List<EndpointDescription> offered;
    try {
      offered = await(DiscoveryClient.getEndpoints(link.endpoint()), CONNECT_SECONDS);
    } catch (Lost failure) {
      throw new Lost(failure, Diagnosis.ofDiscovery(failure));
    }
    try {
      return open(link, credentials, choose(link, credentials, offered));
    } catch (Lost failure) {
      throw new Lost(failure, Diagnosis.ofSession(failure, link, credentials.ownChain()));
    }
  }

  private static Connection open(
      OpcUaLink link, Credentials credentials, EndpointDescription endpoint) throws Lost {
    OpcUaClient client = null;
    Connection connection = null;
    try {
      OpcUaClientConfigBuilder config =
          OpcUaClientConfig.builder()
              .setEndpoint(endpoint)
              .setApplicationName(LocalizedText.english("satmpc"))
              .setApplicationUri("urn:satmpc:client")
              .setSessionTimeout(UInteger.valueOf(30_000));
      credentials.apply(endpoint, config);
      client = OpcUaClient.create(config.build());
      await(client.connectAsync(), CONNECT_SECONDS);
      connection = new Connection(link, client);
      return connection;
    } catch (UaException failure) {
      throw new Lost(failure);
    } finally {
      if (connection == null && client != null) {
        disconnect(client);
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

  static <T> T await(Future<T> answer, int seconds) throws Lost {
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

  private Tag tag(String name) {
    return Objects.requireNonNull(tags.get(name));
  }

  TagType type(String name) {
    return tag(name).type();
  }

  /** Reads every tag. An array is read whole, so that its elements are of one moment. */
  Map<String, Sample> read() throws Lost {
    Function<NodeId, Requests.Answer> answers =
        requests.read(tags.values().stream().map(tag -> tag.address().node()), AttributeId.Value);
    Map<String, Sample> samples = new HashMap<>();
    tags.forEach(
        (name, tag) -> {
          Requests.Answer answer = answers.apply(tag.address().node());
          Object held = tag.address().pick(answer.value().value().value());
          samples.put(name, Sample.of(answer.value(), held, answer.at()));
        });
    return samples;
  }

  /**
   * Writes values that their tags can hold, and returns the tags that refused, with the reasons.
   */
  Map<String, String> write(Map<String, Double> values) throws Lost {
    List<String> names = List.copyOf(values.keySet());
    List<StatusCode> results =
        requests.write(
            values.entrySet().stream()
                .map(
                    entry ->
                        tag(entry.getKey())
                            .address()
                            .write(type(entry.getKey()).boxed(entry.getValue())))
                .toList());
    Map<String, String> refused = new LinkedHashMap<>();
    IntStream.range(0, names.size())
        .filter(i -> !results.get(i).isGood())
        .forEach(i -> refused.put(names.get(i), name(results.get(i))));
    return refused;
  }

  @Override
  public void close() {
    disconnect(client);
  }

  private static void disconnect(OpcUaClient client) {
    try {
      await(client.disconnectAsync(), 1);
    } catch (Lost gone) {
      // The server has gone already.
    }
  }
}
