package org.satmpc.opcua;

import java.net.URI;
import java.security.KeyPair;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.eclipse.milo.opcua.sdk.core.AccessLevel;
import org.eclipse.milo.opcua.sdk.server.EndpointConfig;
import org.eclipse.milo.opcua.sdk.server.ManagedNamespaceWithLifecycle;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfig;
import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfigLimits;
import org.eclipse.milo.opcua.sdk.server.identity.AnonymousIdentityValidator;
import org.eclipse.milo.opcua.sdk.server.identity.CompositeValidator;
import org.eclipse.milo.opcua.sdk.server.identity.UsernameIdentityValidator;
import org.eclipse.milo.opcua.sdk.server.items.DataItem;
import org.eclipse.milo.opcua.sdk.server.items.MonitoredItem;
import org.eclipse.milo.opcua.sdk.server.nodes.UaVariableNode;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.security.DefaultApplicationGroup;
import org.eclipse.milo.opcua.stack.core.security.DefaultCertificateManager;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateQuarantine;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateStore;
import org.eclipse.milo.opcua.stack.core.security.MemoryTrustListManager;
import org.eclipse.milo.opcua.stack.core.security.RsaSha256CertificateFactory;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MessageSecurityMode;
import org.eclipse.milo.opcua.stack.core.util.SelfSignedCertificateBuilder;
import org.eclipse.milo.opcua.stack.core.util.SelfSignedCertificateGenerator;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransport;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransportConfig;

/** A Milo server on loopback with some tags. */
final class Plc extends ManagedNamespaceWithLifecycle implements AutoCloseable {
  private static final String URI = "urn:satmpc:plc";

  private final Map<String, UaVariableNode> tags = new HashMap<>();

  record Identity(KeyPair keys, X509Certificate certificate) {
    static Identity fresh() throws Exception {
      KeyPair keys = SelfSignedCertificateGenerator.generateRsaKeyPair(2048);
      return new Identity(
          keys,
          new SelfSignedCertificateBuilder(keys)
              .setCommonName("plc")
              .setApplicationUri(URI)
              .addIpAddress("127.0.0.1")
              .build());
    }

    /** Returns the same keys, with a certificate that is valid between two days from now. */
    Identity valid(int from, int to) throws Exception {
      return new Identity(
          keys,
          new SelfSignedCertificateGenerator()
              .generateSelfSigned(
                  keys,
                  Date.from(Instant.now().plus(Duration.ofDays(from))),
                  Date.from(Instant.now().plus(Duration.ofDays(to))),
                  "plc",
                  "",
                  "",
                  "",
                  "",
                  "",
                  URI,
                  List.of(),
                  List.of("127.0.0.1"),
                  "SHA256withRSA"));
    }
  }

  /**
   * What the server puts up with.
   *
   * @param mostNodes in one read or write
   * @param clientFault the status that it gives any client's certificate; 0 to trust them all
   */
  record Rules(int mostNodes, boolean anonymous, long clientFault) {
    static final Rules LAX = new Rules(1000, true, 0);
  }

  Plc(int port, Identity identity, Rules rules, Map<String, Object> values) throws Exception {
    super(server(port, identity, rules), URI + ":tags");
    startup();
    values.forEach(
        (name, value) ->
            tags.put(
                name,
                new UaVariableNode.UaVariableNodeBuilder(getNodeContext())
                    .setNodeId(newNodeId(name))
                    .setBrowseName(newQualifiedName(name))
                    .setDisplayName(LocalizedText.english(name))
                    .setDataType(new Variant(value).getDataType().orElseThrow().getNodeId())
                    .setValueRank(Address.shape(value).isEmpty() ? -1 : Address.shape(value).size())
                    .setAccessLevel(AccessLevel.READ_WRITE)
                    .setUserAccessLevel(AccessLevel.READ_WRITE)
                    .setValue(new DataValue(new Variant(value)))
                    .buildAndAdd()));
  }

  private static OpcUaServer server(int port, Identity identity, Rules rules) throws Exception {
    RsaSha256CertificateFactory factory =
        new RsaSha256CertificateFactory() {
          @Override
          protected KeyPair createRsaSha256KeyPair() {
            return identity.keys();
          }

          @Override
          protected X509Certificate[] createRsaSha256CertificateChain(KeyPair keys) {
            return new X509Certificate[] {identity.certificate()};
          }
        };
    EndpointConfig.Builder open =
        EndpointConfig.newBuilder()
            .setBindAddress("127.0.0.1")
            .setHostname("localhost")
            .setBindPort(port)
            .setCertificate(identity.certificate())
            .addTokenPolicies(OpcUaServerConfig.USER_TOKEN_POLICY_USERNAME);
    if (rules.anonymous()) {
      open.addTokenPolicies(OpcUaServerConfig.USER_TOKEN_POLICY_ANONYMOUS);
    }
    return new OpcUaServer(
        OpcUaServerConfig.builder()
            .setApplicationUri(URI)
            .setLimits(
                new OpcUaServerConfigLimits() {
                  @Override
                  public UInteger getMaxNodesPerRead() {
                    return UInteger.valueOf(rules.mostNodes());
                  }

                  @Override
                  public UInteger getMaxNodesPerWrite() {
                    return UInteger.valueOf(rules.mostNodes());
                  }
                })
            .setEndpoints(
                Set.of(
                    open.build(),
                    open.copy()
                        .setSecurityPolicy(SecurityPolicy.Basic256Sha256)
                        .setSecurityMode(MessageSecurityMode.SignAndEncrypt)
                        .build()))
            .setCertificateManager(
                new DefaultCertificateManager(
                    new MemoryCertificateQuarantine(),
                    DefaultApplicationGroup.createAndInitialize(
                        new MemoryTrustListManager(),
                        new MemoryCertificateStore(),
                        factory,
                        (chain, uri, hosts) -> {
                          if (rules.clientFault() != 0) {
                            throw new UaException(rules.clientFault());
                          }
                        })))
            .setIdentityValidator(
                new CompositeValidator(
                    AnonymousIdentityValidator.INSTANCE,
                    new UsernameIdentityValidator(
                        login -> login.getPassword().equals("right-secret"))))
            .build(),
        profile -> new OpcTcpServerTransport(OpcTcpServerTransportConfig.newBuilder().build()));
  }

  /** Starts to listen, and runs some work at the end of each write of the heartbeat. */
  Plc listen(Runnable onBeat) {
    tags.get("beat")
        .addAttributeObserver(
            (node, attribute, value) -> {
              if (attribute == AttributeId.Value) {
                onBeat.run();
              }
            });
    getServer().startup().join();
    return this;
  }

  UaVariableNode tag(String name) {
    return tags.get(name);
  }

  UaVariableNode node(NodeId id) {
    return (UaVariableNode) getServer().getAddressSpaceManager().getManagedNode(id).orElseThrow();
  }

  double get(String name) {
    return TagType.number(tag(name).getValue().value().value());
  }

  void set(String name, Object value) {
    tag(name).setValue(new DataValue(new Variant(value)));
  }

  @Override
  public void close() {
    getServer().shutdown().join();
  }

  @Override
  public void onDataItemsCreated(List<DataItem> items) {}

  @Override
  public void onDataItemsModified(List<DataItem> items) {}

  @Override
  public void onDataItemsDeleted(List<DataItem> items) {}

  @Override
  public void onMonitoringModeChanged(List<MonitoredItem> items) {}
}
